// What the page exchanges with the server (see Drafts/ and Actions/). Ids exist only in the page, where they outlast a renaming.

interface Spot { x: number; y: number }
interface Box { left: number; top: number; right: number; bottom: number }
interface Item { id: number; name: string }
interface Entry extends Item { value: string }
interface ArcEntry extends Entry { bow?: number }
/** An outer place is only drawn: it stands for one outside its component. */
interface Place extends Entry { at: Spot; isOuter?: boolean }
interface Pair { name: string; value: string }
interface Reward extends Entry { impulses?: Pair[] }

type Side = 'in' | 'out' | 'inhibit';
type Timing = 'rate' | 'delay' | 'weight';
type TransitionKey = Timing | 'guard' | 'priority' | 'servers' | 'memory';
interface Transition extends Item, Record<Side, ArcEntry[]>, Partial<Record<TransitionKey, string>> { at: Spot }

type NetNode = Place | Transition | Component;
interface Arc { entry: ArcEntry; side: Side; transition: Transition; place: Place }
interface Option { name: string; value?: string; list?: string; entries?: Pair[] }
interface Analysis extends Item { solver: string; options: Option[] }

/** What a model, a template and a component have in common. */
interface NetBody {
  name?: string;
  description?: string;
  up?: string;
  parameters: Entry[];
  places: Place[];
  transitions: Transition[];
  components: Component[];
  keepsPositions: boolean;
}

/** A component or a template. Beside a template, its parameters replace the template's. */
interface Component extends NetBody, Item { name: string; template?: string; count?: string; bind: Entry[]; at: Spot; inputs?: string[] }

interface Draft extends NetBody {
  timeUnit?: string;
  templates: Component[];
  rewards: Reward[];
  analyses: Analysis[];
  unread: string[];
}

/** A body where it is placed. Names are looked up in it, and then outward. */
interface Scope { body: NetBody; component?: Component; outer?: Scope }

type Section = 'parameters' | 'places' | 'transitions' | 'components' | 'templates' | 'rewards' | 'analyses';
type Tab = 'edit' | 'play' | 'graph' | 'solve';
type Tool = 'select' | 'pan' | 'place' | Timing | 'component' | 'arc' | 'inhibitor';

interface Model { draft: Draft; source?: string }
interface Opened { name: string; model: Model; isOwn: boolean; warnings: string[] }
interface OpenFile { name: string; source?: string; isOwn: boolean; warnings: string[]; saved: string }

/** `owner` is the id of the item that holds the mistake, or 0 for the model itself. `path` leads to the body in which that item is. */
interface Mistake { owner: number; path: number[]; section?: Section; field: string; item?: string; message: string }
interface Checked { text: string; mistakes: { item?: string; message: string }[]; parameters: Entry[]; tokens: (number | null)[] }

interface OptionDeclaration { name: string; kind: string; summary: string; required: boolean; default?: string; choices: string[] }
interface Measure { name: string; title?: string; summary: string; keys: string[] }
interface Solver { name: string; title?: string; summary: string; options: OptionDeclaration[]; measures: Measure[] }
interface Setup { solvers: Solver[]; folder: string; maxStates: number }
interface Progress { analysis: string; activity: string; fraction?: number }

interface Played { fired: number; marking: { name: string; tokens: number }[]; kind: string; enabled: Pair[]; rewards: Pair[] }
interface Stop { text: string; kind: string; trace: string[] }
interface Tour { title: string; count: number; stops: Stop[] }
interface Graph { summary: string; picture: string; boxes: (Spot & { width: number; height: number })[]; markings: Tour; tours: Tour[]; findings: string }
interface PlotView { svg: string; points: (Spot & { text: string })[] }
interface Plot { measure: string; linear: PlotView; logarithmic?: PlotView; startsLogarithmic: boolean; csv: string }
/** No analyses stands for all. `set` and `vary` are the command line's flags. */
interface Question { analyses: string[]; set?: Pair[]; vary?: Pair[] }
interface Solved { html: string; plots: Plot[]; csv: string; json: string; report?: string }

/** A line that is no arc: from a place to a component that shares it, or from a gate to an input. */
interface Link { from: NetNode; to: NetNode; stroke: 'shared' | 'input' }
interface Stance { words: 'split' | 'right' | 'left' | 'above' | 'below'; isFlat: boolean }
interface Way { bends: Spot[]; text: Spot }
interface Scene {
  nodes: { figure: string; text: string[]; tokens: string; at: Spot }[];
  links: { from: number; to: number; stroke: string; text: string[]; bow?: number }[];
}

interface Family { delay: string; aic: string; isRejected: boolean; warnings: string[]; plot: string }
interface Fitted { summary: string; warnings: string[]; families: Family[]; report: string }
type Constraint = Partial<Record<'of' | 'measure' | 'min' | 'max', string | number>> & { at?: Record<string, string | number> };

interface Listing { files: string[]; examples: { name: string; title: string; description?: string }[] }
interface Action<Request, Result> { request: Request; result: Result }

/** The calls of Actions/EditorActions.cs. */
interface Actions {
  setup: Action<Record<string, never>, Setup>;
  start: Action<Record<string, never>, Opened>;
  list: Action<Record<string, never>, Listing>;
  open: Action<{ name: string; isExample?: boolean; content?: string }, Opened>;
  save: Action<{ name: string; model: Model; isOwn: boolean; accepted: string[] }, { text?: string; warnings: string[] }>;
  export: Action<{ model: Model; extension: string; body?: NetBody }, { text: string; notes: string[] }>;
  watch: Action<{ name: string; stamp?: string }, { stamp?: string; text?: string }>;
  arrange: Action<Scene, Spot[]>;
  route: Action<Scene, { stances: Stance[]; routes: Way[] }>;
  begin: Action<{ draft: Draft; name: string; solver: string }, Analysis[]>;
  check: Action<Model, Checked>;
  density: Action<{ parameters: Entry[]; delay: string }, { html: string }>;
  fit: Action<{ ended: string; running: string }, Fitted>;
  play: Action<{ model: Model; trace: string[] }, Played>;
  graph: Action<{ model: Model; maxStates: number; find?: string }, Graph>;
  solve: Action<Question & { model: Model; wantsReport: boolean }, Solved>;
}

/** One line of an answer. It has exactly one of these keys. */
interface AnswerLine<Result> { progress?: Progress; result?: Result; problem?: string }

/** A function is an event listener, under a name such as `onclick`. False and undefined leave the attribute out. */
type Attributes = Record<string, string | number | boolean | undefined | (() => void)>;
type Child = Node | string | false | null | undefined | Child[];
