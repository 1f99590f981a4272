// The page's data, as report/page/page.c writes them, and the shapes that the scripts pass around.

type Numbers = Record<string, number>;
type Limits = { lower: number | null; upper: number | null };
type Tally = { messages: number; bytes: number };

interface Resource extends Limits { name: string; start: number; price: number | null; used: number | null }
interface Account {
  true_profit?: number; party: string; result: number; pays: number; earns: number; profit: number }

interface Division {
  name: string; r: number; m0: number; goals: number; weights: number; objective: number | null;
  /** Triples of a first row, a count and a role. */
  marks: number[][];
  /** Pairs of a row and a use. */
  use: number[][] | null;
}

interface Round extends Limits {
  bytes: number; tie_break: boolean; prices: number[]; estimate?: number | null; worst_row?: number | null; number?: number;
}

interface Period {
  period: number; status: string; loss: number | null; replanned: boolean; bytes: number; message?: string;
}

interface Run {
  model: string; sense: string; label: string; method: string; central: string; route: string | null;
  status: string; message: string; recovery: string | null; discovery?: string | null;
  objective: number | null; bounds: Limits; broken: Numbers;
  ranks: number; isolated: boolean; rounds: number; tie_break_rounds: number; dictated: number;
  free_divisions: number; undictated_divisions?: number; fallbacks?: number; stopped?: boolean;
  sealed?: boolean;
  best_plan?: { objective: number; gap: number | null } | null;
  accounts?: Account[];
  size: { divisions: number; resources: number };
  traffic: Tally & { longest_chain: number; network_seconds: number | null; phases: Record<string, Tally> };
  talk: { size: number; groups: number; bytes: number[] };
  resources: Resource[]; divisions: Division[]; order: string[]; progress: Round[];
  plan?: Tally; summary?: Numbers; periods?: Period[]; repair?: string; penalty?: number;
}

/** A decoded message's fields. docs/protocol.md lists them for each type. */
type Fields = Record<string, any>;

interface Message {
  from: string; to: string; type: string; phase: string; bytes: number; fields: Fields; heard?: Fields;
  /** Under seal: the sum that this term completes. */
  sum?: Fields;
}

interface Outline {
  name: string; points: number; rays: number; objective: number[] | null; use: Record<string, number[]>;
  prediction: { mean_gap: number } | null;
}

interface Sums extends Outline { count: number; rates: { pinned_on: string | null }[]; lone_rows: { resource: string }[] }

interface KnownResource {
  name: string; price: number; received: number | null; used: number; passed: number | null; goal: number | null;
  role: string;
}

/** An entry of the audit. */
interface Party {
  name: string; number: number; records: number; messages?: Message[];
  told: (Tally & { type: string; from: string[]; parties: number; content: string })[];
  sent: { parties: number }[];
  knows: {
    sense: string; place?: number; divisions?: Outline[]; sums?: Sums; resources?: KnownResource[]; resource_count?: number;
  };
  can_deduce: string[]; never_saw: string[]; caveats: string[];
  exposed?: { use: number; resource: string }[];
}

/** The use is uses[0] up to the charge breaks[0], then uses[1], and so on. */
interface Curve extends Limits {
  resource: string; charge: number; planned: number; breaks: number[]; uses: number[];
  least_charge: number | null; most_charge: number | null;
}

interface OwnModel {
  maximise: boolean;
  variables: (Limits & { name: string; cost: number; value: number })[];
  rows: (Limits & { name: string; shared: boolean; terms: number[][] })[];
}

interface Market { curves: Curve[] | null; model: OwnModel | null; changes: string | null }
interface Trader { name: string; colour: string; curve: Curve }

interface View {
  run?: Run; audit?: { missing: number; parties: Party[] }; markets?: Record<string, Market>;
  /** plans.csv, as it is or deflated and in base 64. */
  plans?: string; packed_plans?: string;
}
interface PageData { views: View[]; runs: Run[]; meanings: Record<string, string> }

/** What may go into an element. Null and false are left out, and lists are flattened. */
type Child = Node | string | number | null | undefined | boolean | Child[];
type Attributes = Record<string, unknown>;
type Drawing = { nodes: Child; height: number };
type Frame = { x: (quantity: number) => number; y: (charge: number) => number };

interface Series { name: string; colour: string; values: (number | null)[]; rings?: boolean[] }
interface Plot {
  series: Series[]; unit: string; range?: number[]; ticks?: number[]; tickText?: (level: number) => string;
  note?: string | false; steps?: string[];
}

/** rows[k] is the shared row at the family's step k. */
interface RowSeries { name: string; rows: (number | null)[] }
interface Family { name: string; steps: string[]; series: RowSeries[]; size: number }
type Cell = string | number | null;

/** TypeScript 4 does not know it yet. */
declare const DecompressionStream: new (format: string) => ReadableWritablePair;

/** A party's name, or the symbol for every division. */
type End = string | symbol;
interface Stock { name: string; value?: number; peak?: number; noise?: string }

interface Step {
  opensTurns?: boolean; endsTurns?: boolean;
  from: End; to: End; when: string; stock: () => Stock[];
  message?: Message; title?: string; lines?: string[];
  prices?: Map<string, number>; finalPrices?: Map<string, number>; tied?: boolean;
}

interface Script { steps: Step[]; divisions: string[]; whole: boolean; cut?: boolean }

interface Scene {
  from: End; to: End; seen: boolean; title: string; lines: string[]; stock: Stock[]; stockTitle: string;
  name: (party: string) => string; knows: (party: End) => boolean;
}

/** How a caption gives signs and names. */
interface Wording { sign: number; row: (key: string) => string; meanings: Record<string, string> }
