// The shapes of the socket protocol, for the type check. Amounts are decimal strings.

type Move =
  | { kind: "bid"; bidder: number; prize: number; amount: string }
  | { kind: "offer"; bidder: number; prizes: number[] }
  | { kind: "pass"; bidder: number };

type Answer = { kind: "guess"; prize: number | null } | { kind: "vote"; release: number | null };

type Post = { seat: number; bidder: number } & (
  | { kind: "bid"; prize: number; amount: string; owner: number }
  | Offered
  | { kind: "pass" }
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
  };
  cells: { task: number; asset: number; benefit: string | null }[];
  round: number;
  phase: "waiting" | "offers" | "revision" | "probe" | "review" | "over";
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
type Outgoing = MoveMessage | SayMessage | { type: "here"; id: string };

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
