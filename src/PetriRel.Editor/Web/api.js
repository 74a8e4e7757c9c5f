// Calls the server. See Server/Exchange.cs for the form of its answers.

export class Unreachable extends Error {
  constructor() {
    super("The editor's server has stopped. Export can still download your model as JSON.");
  }
}

/**
 * @param {string} action
 * @param {unknown} request
 * @param {{signal?: AbortSignal, onProgress?: (progress: Progress) => void}} options
 * @returns {Promise<any>}
 */
export async function call(action, request = {}, { signal, onProgress } = {}) {
  /** @returns {never} */
  const lost = () => { throw signal?.aborted ? signal.reason : new Unreachable(); };
  const response = await fetch(new URL(action, import.meta.url), { method: 'POST', body: JSON.stringify(request), signal }).catch(lost);

  // Another server on the same port has another token.
  if (response.status === 403 || !response.body) lost();
  if (response.headers.get('Content-Type')?.startsWith('text/plain')) throw new Error(await response.text());
  const reader = /** @type {ReadableStream<any>} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
  let rest = '', answer;
  for (let chunk; !(chunk = await reader.read().catch(lost)).done;) {
    const lines = chunk.value.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const line of lines.map(text => JSON.parse(text))) {
      if (line.progress) onProgress?.(line.progress);
      else answer = line;
    }
  }
  if (answer?.problem !== undefined) throw new Error(answer.problem);
  return answer ? answer.result : lost();
}

/** @param {unknown} problem */
export const messageOf = problem => problem instanceof Error ? problem.message : String(problem);

/** @type {Setup} */
export const setup = await call('setup');
