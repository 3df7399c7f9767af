// The shapes of the socket protocol, for the type check. Amounts are decimal strings.

type Move =
  | { kind: "bid"; bidder: number; prize: number; amount: string }
  | { kind: "offer"; bidder: number; prizes: number[] }
  | { kind: "pass"; bidder: number };

type Answer =
  | { kind: "guess"; prize: number | null }
  | { kind: "vote"; release: number | null }
  | { kind: "ready" };

type Post = { seat: number; bidder: number } & (
  | { kind: "bid"; prize: number; amount: string; owner: number }
  | Offered
  | { kind: "pass"; rests?: boolean }
);

interface Offered {
  kind: "offer";
  prize: number;
  amount: string;
  best: string | null;
  second: string | null;
  price: string;
}

interface Award {
  prize: number;
  bidder: number;
  price: string;
  displaced: number | null;
}
interface Round {
  number: number;
  posts: Post[];
  awards: Award[];
  released: number[];
}
interface Choice {
  prize: number;
  benefit: string | null;
  price: string;
  owner: number;
  profit: string;
}
interface Turn {
  bidder: number;
  kind: "bid" | "offer";
  options: Choice[];
  runners_up: string[];
  may_rest: boolean;
}

interface Probe {
  seat: number;
  bidder: number;
  prizes: number[];
  about?: "next" | "best";
}
interface Profile {
  name: string;
  amounts: number[];
}

interface Teammate {
  seat: number;
  presence: "agent" | "expected" | "present" | "outside" | "away" | "covered";
  activity: "deciding" | "done" | "waiting" | "unknown";
}

interface Change {
  kind: "new-tasks" | "asset-changes" | "asset-lost" | "seat-lost" | "restructure" | "link-cut";
  tasks?: number[];
  asset?: number;
  seat?: number;
  heir?: number;
  link?: [number, number];
}
interface Notice {
  stage: number;
  changes: Change[];
  first_round: number;
  restarted: boolean;
  freed: number[];
  handed_over: [number, number][];
}

interface View {
  seat: number | null;
  tasks: string[];
  assets: string[];
  structure: { direction: "forward" | "reverse"; seat_map: number[][]; coordinator: number | null };
  settings: {
    epsilon: string;
    max_raise: string;
    round_limit: number;
    aid: "none" | "profits" | "suggest";
    chat: boolean;
    offers_carry: "bid" | "best" | "both";
    timing: "rounds" | "continuous";
    packages: boolean;
  };
  cells: { task: number; asset: number; benefit: string | null }[];
  round: number;
  phase: "waiting" | "offers" | "revision" | "probe" | "review" | "change" | "over";
  ending: string | null;
  prizes: { prize: number; price: string; holder: number | null }[];
  team: Teammate[];
  history: Round[];
  posts: Post[];
  turns: Turn[];
  suggestions: Move[];
  probe: Probe | null;
  releasable: number[] | null;
  offers: (Post & Offered)[];
  edges: [number, number][] | null;
  paused: boolean;
  idle: boolean;
  value: string | null;
  chat: { seat: number; text: string }[];
  profiles: { resources: string[]; tasks: Profile[]; assets: Profile[] } | null;
  notice: Notice | null;
  must_read: boolean;
  first_prizes: View["prizes"] | null;
  watching: number[];
  resting: number[] | null;
}

/** The texts for a person's part in the open stage. Someone who only watches gets none. */
interface PartTexts {
  summary?: string[];
  rules?: string;
  hints?: { priceRule: string; biddingAdvice: string; offeringAdvice: string };
}

/** What the board needs to know about a variant of allocation. */
interface Allocation {
  /** Whether a bidder still has to bid. */
  isInPlay(view: View, bidder: number): boolean;
  /** The label of a bidder that is not in play. */
  settledLabel(): string;
  /** The word that a held cell shows in place of its numbers. If it is empty, they stay. */
  heldNote(): string;
  /** The sentence that says how far the team has come. */
  progress(view: View): string;
  /** The sentence for a person none of whose bidders is in play. */
  settledOutlook(view: View): string;
  /** What to do on a turn, with `bidder` still to be filled in. If it is empty, the usual text holds. */
  instruction(view: View, turn: Turn): string;
  /** The same for the guided practice, before anything is picked. */
  coaching(view: View, turn: Turn): string;
  /** Draw any panel of the variant's own. */
  draw(view: View): void;
}

/** What the board needs to know about a variant of timing. */
interface Timing {
  /** The text that counts the rounds, with `round` and `limit` still to be filled in. */
  counter(): string;
  /** The heading of a round's posts, with its `number` still to be filled in. It may be empty. */
  heading(): string;
  /** A line's draft, and its place on the screen, last for as long as this stays the same. */
  period(view: View): string;
  /** Whether a move that was sent in an earlier round can still be accepted. */
  stillCounts(view: View, round: number): boolean;
}

interface ViewMessage {
  type: "view";
  seq: number;
  now: string;
  starts_at: string | null;
  deadline: string | null;
  ends_at: string | null;
  can_start: boolean;
  view: View;
}

interface Update extends Omit<ViewMessage, "type" | "view"> {
  type: "update";
  changed: Partial<View> & Pick<View, "history">;
  kept: number;
}

interface Refusal {
  type: "refused";
  id: string | null;
  code: string;
  reason: string;
}

interface StatusMessage {
  type: "standing";
  status: "preparing" | "waiting" | "seated" | "released";
  messages: string[];
}

type ServerMessage =
  | StatusMessage
  | ViewMessage
  | Refusal
  | { type: "accepted"; id: string }
  | { type: "beat"; seq: number; now: string }
  | { type: "replaced" };

interface MoveMessage {
  type: "move";
  id: string;
  round: number;
  move: Move | Answer;
  response_ms: number;
}
interface SayMessage {
  type: "say";
  id: string;
  text: string;
}
interface WakeMessage {
  type: "wake";
  id: string;
  bidder: number;
}
type Outgoing = MoveMessage | SayMessage | WakeMessage | { type: "here"; id: string };

/** One step of the console's replay. */
interface Step {
  what: string;
  seconds: number;
  cursor: number;
  comparison: {
    seat: number;
    actor: string;
    cause: "choice" | "absence" | "deadline";
    move: Move;
    ideal: Move;
  } | null;
  view: View;
}

// From Django's translation catalogue.
declare function gettext(text: string): string;
declare function interpolate(text: string, values: object, named: true): string;
declare function get_format(name: string): string;
