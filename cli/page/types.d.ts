// The JSON of the routes, as docs/workbench.md and docs/explain.md give it.

/** A string if it is too large for a number. */
export type Count = number | string;
export type Span = [number, number];

export interface Place {
  file: string;
  line: number;
  column: number;
  source_line: string;
}
export interface Diagnostic extends Partial<Place> {
  message: string;
  notes: string[];
}

export interface Grammar {
  grammar: string;
  revision: number;
  version: number;
  files: string[];
  test_files: string[];
  errors: Diagnostic[];
  error_count: number;
  warnings: Diagnostic[];
  warning_count: number;
}

export interface Tree {
  word?: string;
  category?: string;
  unit?: number;
  children?: Tree[];
}
export type Piece = string | { name: string } | { function: string } | { tag: number; unit: number };
export type Cell = Piece[] | Matrix;
export interface Matrix {
  unit: number;
  tag?: number;
  rows: { attribute: string; value: Cell }[];
  members: Cell[];
}

export interface Arguments {
  predicates: { name: string; unit: number }[];
  links: { from: number; to: number; function: string; role?: string; argument: boolean }[];
}

export interface Figure {
  tree: Tree;
  arguments: Arguments;
  matrix?: Matrix;
  compact?: string;
  message?: string;
}

export interface Origin extends Place {
  schema: string;
  calls: (Place & { kind: string; name: string })[];
}
export interface Evidence {
  value?: string;
  morpheme?: string;
  rule?: string;
  category: string;
  words: string;
  origin?: Origin;
}
export interface Fault {
  kind: string;
  message: string;
  unit?: number;
  attribute?: string;
  evidence: Evidence[];
}
export interface Miss {
  faults: Fault[];
  tree: Tree;
}
export interface Reading {
  morphemes: { form: string; categories: string[] }[];
  accepted: number;
  expected: string[];
}
export interface BadWord {
  span: Span;
  words: string;
  near: string[];
  readings: Reading[];
}
export interface Constituent {
  span: Span;
  words: string;
  categories: string[];
}

export interface Discriminant {
  id: number;
  kind: string;
  description: string;
  span: Span;
  head?: Span;
  count: Count;
  group: number;
}
export interface Loss {
  marks: string[];
  preference: boolean;
  own: number;
  best: number;
}
export interface Chosen {
  discriminants: number[];
  loss?: Loss;
  analysis: { optimal: boolean; marks: string[]; tree: Tree };
}

export interface Counts {
  optimal: Count;
  unoptimal: Count;
  ungrammatical?: boolean;
  skimmed?: boolean;
}

export interface Repair {
  sentence: string;
  changes: { kind: string; message: string }[];
}

export interface Study extends Counts {
  version: number;
  input: string;
  sentence: string;
  reparsed?: boolean;
  category?: string;
  stage: "parsed" | "unknown_word" | "tags" | "no_tree" | "no_fstructure";
  bad_words?: BadWord[];
  pieces?: Constituent[];
  next?: Constituent;
  expected?: string[];
  misses?: Miss[];
  repairs?: Repair[];
  transposition?: { sentence: string; remaining?: string };
  cut_short?: boolean;
  remaining?: Count;
  discriminants?: Discriminant[];
  defeats?: { marks: string[]; count: Count }[];
  analyses?: Chosen[];
  figures: Figure[];
  miss_figures: Figure[];
}

export interface Edge {
  from: number;
  to: number;
  text: string;
  kind: string;
  categories: string[];
}
export interface Lattices {
  tokens: Edge[];
  lattice: Edge[];
}
export interface Generated {
  count: Count;
  infinite?: boolean;
  strings: string[];
  packed: string | null;
  reasons?: { message: string }[];
}

export interface Verdict {
  record: Partial<Counts> & { input: string; line: number; passed: boolean; expected?: string; earlier?: string };
  faults: string[];
}

export interface Routes {
  grammar: Grammar;
  source: { first: number; lines: string[] };
  parse: Study;
  tokens: Lattices;
  export: { text: string };
  generate: Generated;
  test: { version: number; total: number; results: Verdict[] };
}
