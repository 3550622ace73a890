// Drop a place between two transitions when a path of other places joins them with no more tokens.
//
// Measure tokens in firings of the first transition. If the rates along the path agree with the place's own, the place
// always holds what the path holds plus a constant. If that is not negative, the place has enough whenever the last
// place of the path has. Under time: so the path makes each firing wait for the same or a later firing of the first
// transition, and if its delays add up to at least the place's own, it makes it wait at least as long.
import { Fraction } from "../../math/fraction.ts";
import { type Rule, SAME_BEHAVIOUR } from "../rule.ts";
import type { Pipe, WorkingNet } from "../working-net.ts";

/** The search looks at no more places than this, so that the rule stays linear in the net. */
const MOST_VISITS = 24;

/** A path from the first transition, to a transition that fires `rate` times as often. */
type Path = Readonly<{ last?: Pipe; before?: Path; to: number; rate: Fraction; tokens: Fraction; delay: Fraction }>;

const isPlain = ({ write, read, from, to }: Pipe): boolean =>
  from !== to &&
  write.weights.length === 1 &&
  read.weights.length === 1 &&
  write.weights[0] > 0n &&
  read.weights[0] > 0n;

function extend(before: Path, last: Pipe): Path {
  const flow = before.rate.times(last.write.weights[0]);
  const tokens = last.tokens === 0n ? before.tokens : before.tokens.plus(Fraction.of(last.tokens).over(flow));
  return {
    last,
    before,
    to: last.to,
    rate: flow.over(last.read.weights[0]),
    tokens,
    delay: before.delay.plus(last.write.delays[0]),
  };
}

function findDetour(net: WorkingNet, pipe: Pipe, timed: boolean): Path | undefined {
  const start: Path = { to: pipe.from, rate: Fraction.ONE, tokens: Fraction.ZERO, delay: Fraction.ZERO };
  const direct = extend(start, pipe);
  const paths = [start];
  let visits = 0;
  for (const path of paths) {
    for (const place of net.transitions[path.to].outputs.keys()) {
      if (++visits > MOST_VISITS) return undefined;
      const next = place === pipe.place ? undefined : net.pipe(place);
      if (!next || next.to === pipe.from || !isPlain(next)) continue;
      const longer = extend(path, next);
      if (longer.tokens.exceeds(direct.tokens)) continue;
      if (longer.to !== pipe.to) paths.push(longer);
      else if (longer.rate.equals(direct.rate) && !(timed && direct.delay.exceeds(longer.delay))) return longer;
    }
  }
  return undefined;
}

export const implicitPlace: Rule = {
  name: "implicit-place",
  preserves: SAME_BEHAVIOUR,
  apply(net, place, goals) {
    const pipe = net.pipe(place);
    if (!pipe || !isPlain(pipe) || net.transitions[pipe.to].inputs.size < 2) return undefined;
    const detour = findDetour(net, pipe, goals.has("period"));
    if (!detour) return undefined;
    net.dropPlace(place);
    const names = (path?: Path): string[] =>
      path?.last ? [...names(path.before), `'${net.placeName(path.last.place)}'`] : [];
    return { explain: () => `drop '${net.placeName(place)}', which the path ${names(detour).join(", ")} implies` };
  },
};
