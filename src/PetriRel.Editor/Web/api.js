// Calls the server. See Server/Exchange.cs for the form of its answers.

export class Unreachable extends Error {
  constructor() {
    super("The editor's server has stopped. Your work is kept in this browser, and can be downloaded.");
  }
}

/**
 * @template {keyof Actions} A
 * @param {A} action
 * @param {Actions[A]['request']} request
 * @param {{signal?: AbortSignal, onProgress?: (progress: Progress) => void}} options
 * @returns {Promise<Actions[A]['result']>}
 */
export async function call(action, request, { signal, onProgress } = {}) {
  /** @returns {never} */
  const lost = () => { throw signal?.aborted ? signal.reason : new Unreachable(); };
  const response = await fetch(new URL(action, import.meta.url), { method: 'POST', body: JSON.stringify(request), signal }).catch(lost);

  // Another server on the same port has another token.
  if (response.status === 403 || !response.body) return lost();
  if (response.headers.get('Content-Type')?.startsWith('text/plain')) throw new Error(await response.text());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  /** @type {AnswerLine<Actions[A]['result']> | undefined} */
  let answer;
  let rest = '';
  for (let chunk = await reader.read().catch(lost); !chunk.done; chunk = await reader.read().catch(lost)) {
    const lines = chunk.value.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const text of lines) {
      /** @type {AnswerLine<Actions[A]['result']>} */
      const line = JSON.parse(text);
      if (line.progress) onProgress?.(line.progress);
      else answer = line;
    }
  }
  if (answer?.problem !== undefined) throw new Error(answer.problem);
  return answer?.result ?? lost();
}

/** @param {unknown} problem */
export const messageOf = problem => problem instanceof Error ? problem.message : String(problem);

export const setup = await call('setup', {});
