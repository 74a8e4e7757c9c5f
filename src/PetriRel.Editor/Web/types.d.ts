// What the page exchanges with the server (see Drafts/ and Actions/). Ids exist only in the page, where they outlast a renaming.

interface Spot { x: number; y: number }
interface Box { left: number; top: number; right: number; bottom: number }
interface Item { id: number; name: string }
interface Entry extends Item { value: string }
interface ArcEntry extends Entry { bow?: number }
interface Place extends Entry { at: Spot }

type Side = 'in' | 'out' | 'inhibit';
type Timing = 'rate' | 'delay' | 'weight';
type TransitionKey = Timing | 'guard' | 'priority' | 'servers' | 'memory';
interface Transition extends Item, Record<Side, ArcEntry[]>, Partial<Record<TransitionKey, string>> { at: Spot }

type NetNode = Place | Transition;
interface Arc { entry: ArcEntry; side: Side; transition: Transition; place: Place }
interface Option { name: string; value?: string; list?: string; entries?: { name: string; value: string }[] }
interface Analysis extends Item { solver: string; options: Option[] }

interface Draft {
  name?: string;
  description?: string;
  timeUnit?: string;
  up?: string;
  parameters: Entry[];
  places: Place[];
  transitions: Transition[];
  rewards: Entry[];
  analyses: Analysis[];
  keepsPositions: boolean;
  unread: string[];
}

type Section = 'parameters' | 'places' | 'transitions' | 'rewards' | 'analyses';
type Tab = 'edit' | 'play' | 'graph' | 'solve';
type Tool = 'select' | 'pan' | 'place' | Timing | 'arc' | 'inhibitor';

interface Model { draft: Draft; source?: string }
interface Opened { name: string; model: Model; isOwn: boolean; warnings: string[] }
interface OpenFile { name: string; source?: string; isOwn: boolean; warnings: string[]; saved: string }

/** `owner` is the id of the item that holds the mistake, or 0 for the model itself. */
interface Mistake { owner: number; section?: Section; field: string; item?: string; message: string }
interface Checked { text: string; mistakes: { item?: string; message: string }[]; parameters: Entry[]; tokens: (number | null)[] }

interface OptionDeclaration { name: string; kind: string; summary: string; required: boolean; default?: string; choices: string[] }
interface Solver { name: string; summary: string; options: OptionDeclaration[]; measures: { name: string; summary: string }[] }
interface Setup { solvers: Solver[]; folder: string; maxStates: number }
interface Progress { analysis: string; activity: string; fraction?: number }

interface Played { fired: number; marking: number[]; kind: string; enabled: { transition: number; timing: string }[]; rewards: Entry[] }
interface Stop { text: string; kind: string; trace: number[] }
interface Tour { title: string; count: number; stops: Stop[] }
interface Graph { summary: string; picture: string; boxes: (Spot & { width: number; height: number })[]; markings: Tour; tours: Tour[]; findings: string }
interface Solved { html: string; csv: string; json: string; report?: string }

interface Listing { files: string[]; examples: { name: string; title: string; description?: string }[] }
interface Action<Request, Result> { request: Request; result: Result }

/** The calls of Actions/EditorActions.cs. */
interface Actions {
  setup: Action<Record<string, never>, Setup>;
  start: Action<Record<string, never>, Opened>;
  list: Action<Record<string, never>, Listing>;
  open: Action<{ name: string; isExample?: boolean; content?: string }, Opened>;
  save: Action<{ name: string; model: Model; isOwn: boolean; accepted: string[] }, { text?: string; warnings: string[] }>;
  export: Action<{ model: Model; extension: string }, { text: string; notes: string[] }>;
  arrange: Action<Draft, Draft>;
  check: Action<Model, Checked>;
  density: Action<{ parameters: Entry[]; delay: string }, { html: string }>;
  play: Action<{ model: Model; trace: number[] }, Played>;
  graph: Action<{ model: Model; maxStates: number; find?: string }, Graph>;
  solve: Action<{ model: Model; analyses: string[]; wantsReport: boolean }, Solved>;
}

/** One line of an answer. It has exactly one of these keys. */
interface AnswerLine<Result> { progress?: Progress; result?: Result; problem?: string }

/** A function is an event listener, under a name such as `onclick`. False and undefined leave the attribute out. */
type Attributes = Record<string, string | number | boolean | undefined | (() => void)>;
type Child = Node | string | false | null | undefined | Child[];
