/** Where a sample is wanted. In a PDE, a coordinate that is left out stands for even steps across the domain. */
export interface Point {
  t: number;
  x?: number;
  y?: number;
}

export interface Cancellable {
  /** Aborting it ends the work at once, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
}

/** The options of `gwrm solve`, with `_` for `-`. */
export interface Options extends Cancellable {
  /** The global error, relative to each unknown's largest size. The default is 1e-6. */
  tol?: number;
  /** Where to sample the solution. */
  at?: Point[];
  /** Other values for some parameters. */
  set?: Record<string, number>;
  /** The default is `gwrm`. */
  method?: string;
  /** The work and memory allowed, in units of the default. */
  budget?: number;
  order?: number;
  epsilon?: number;
  space_order?: number;
  subdomains?: number;
  overlap?: number;
  slices?: number;
  transform?: boolean;
  steps?: number;
  cells?: number;
  shift?: number;
  half_width?: number;
  derivative?: number;
  /** For an eigenproblem: the mode that is the solution, from 1. */
  mode?: number;
}

/** A mistake or a note. Lines and columns count from 1. */
export interface Remark {
  message: string;
  line: number;
  column: number;
  fixes?: { label: string }[];
}

/** What `gwrm solve --json` prints, and the solution itself. */
export interface Result {
  /** Only `ok` promises that the error is within `tol`. */
  status: "ok" | "inaccurate" | "stopped" | "invalid";
  message: string;
  samples: (Point & { values: Record<string, number> })[];
  notes?: Remark[];
  mistakes?: Remark[];
  line?: number;
  column?: number;
  t_reached?: number;
  error_estimate?: number;
  trusted_until?: number;
  initial_layer?: number;
  events?: { t: number }[];
  /** The unknown constants of a boundary-value problem, by name. */
  found?: Record<string, number>;
  /** By rising real part. `mode` counts from 1, and is the one that is sampled. */
  eigenvalues?: { re: number; im: number }[];
  mode?: number;
  stats?: Record<string, number>;
  /**
   * An unknown at any time, and in a PDE at any place, from its Chebyshev series.
   * @throws {RangeError} for a name that is no unknown, or a point that was not solved.
   */
  value(name: string, t: number, x?: number, y?: number): number;
}

/** Solves a model or a saved file, in a worker. A mistake in it is a result with the status `invalid`. */
export function solve(text: string, options?: Options): Promise<Result>;

export interface BranchOptions extends Accuracy {
  /** The parameter and its range, such as `r=0..30`. With the name alone, the range is its slider's. */
  vary: string;
}

/** An equilibrium or a cycle. A cycle has a period, one of its points as `values`, and each quantity's extremes. */
export interface State {
  /** The parameter's value. */
  at: number;
  values: Record<string, number>;
  period?: number | null;
  min?: Record<string, number>;
  max?: Record<string, number>;
}

/** What `gwrm branches --json` prints. */
export interface Diagram extends Verdict {
  parameter?: string;
  range?: [number, number];
  points?: (State & { kind: "fold" | "branch" | "hopf" | "cycle-fold" | "period-doubling" | "torus"; subcritical?: boolean })[];
  branches?: {
    kind: "equilibria" | "cycles";
    /** Why it ends at its first sample, and at its last. */
    ends: [string, string];
    samples: (State & { stability: "stable" | "unstable" | "neutral" })[];
  }[];
}

/** Follows a model's equilibria and cycles through the range of a parameter, in a worker. */
export function branches(text: string, options: BranchOptions): Promise<Diagram>;

/** What every command's result has. */
type Verdict = Pick<Result, "status" | "message" | "notes" | "mistakes" | "line" | "column" | "error_estimate">;
type Accuracy = Pick<Options, "tol" | "set" | "budget" | "signal">;

export interface FitOptions extends Accuracy {
  /** Parameters, and starts such as `x(0)`. The default is those that are ticked in a saved file. */
  vary?: string[];
  /** The text of a CSV file, in place of the model's tables. */
  data?: string;
}

/** What `gwrm fit --json` prints. */
export interface Fitted extends Verdict {
  found?: Record<string, number>;
  /** `null` where the data give none. */
  standard_errors?: Record<string, number | null>;
  /** The sum of squares. */
  residual?: number;
  residuals?: { t: number; name: string; measured: number; fitted: number }[];
  /** The text, with the values written in. */
  model?: string;
}

/** Fits parameters and starts to data, by least squares. */
export function fit(text: string, options?: FitOptions): Promise<Fitted>;

export interface SectionOptions extends Accuracy {
  /** An equation, such as `z = 27`. */
  plane?: string;
  direction?: "rising" | "falling" | "both";
  /** A formula, such as `2pi/w`. */
  period?: string;
  /** The times whose points are kept. */
  during?: [number, number];
  /** A parameter or a start, for which `count` values in `range` are solved. */
  vary?: string;
  range?: [number, number];
  count?: number;
}

/** What `gwrm section --json` and `gwrm orbits --json` print. The first `trusted` points of an orbit are within `tol`. */
export interface Orbits extends Verdict {
  orbits?: { at: number | null; trusted: number; stop: string | null; points: Result["samples"] }[];
}

/** The points of a Poincaré section. */
export function section(text: string, options?: SectionOptions): Promise<Orbits>;

/** The points of an orbit diagram: the maxima of the quantity `of`, for many values of a parameter. */
export function orbits(text: string, options: SectionOptions & { vary: string; of?: string }): Promise<Orbits>;

/** An XPPAUT or SBML file as a model. It rejects with the reason if the file cannot be read. */
export function convert(text: string, options?: Cancellable & { name?: string }): Promise<string>;

/** A link that opens a model in the page that is served at `base`. It rejects if the model has a mistake. */
export function link(text: string, options: Cancellable & { base: string }): Promise<string>;
