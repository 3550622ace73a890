// The whole state space, given as a tree: state `i + 1` is what firing `fired[i]` makes of state `parents[i]`.
//
// The tree shows that these states are reachable. If no firing leaves them, they are all that are.
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { type Link, strongComponents } from "../../math/graph.ts";
import { Firing, pack, unpack } from "../../net/firing.ts";
import { demand, flaw } from "../flaw.ts";
import type { CertificateOf } from "../format.ts";
import type { Subject } from "../subject.ts";
import type { Facts } from "./facts.ts";

type Step = Link & Readonly<{ transition: number }>;

export function* checkStates(subject: Subject, { parents, fired }: CertificateOf<"states">): Work<Facts> {
  const { transitions } = subject.net;
  const firing = new Firing(subject.net);
  const states = [pack(firing.initial)];
  demand(parents.length === fired.length, "each state needs a parent and a transition");
  for (const [at, parent] of parents.entries()) {
    const next = parent <= at && firing.fire(unpack(states[parent]), subject.transition(fired[at]));
    states.push(pack(next || flaw(`state ${at + 1} does not follow from its parent`)));
    yield firing.initial.length * EXACT_STEP;
  }
  const numbers = new Map(states.map((state, at) => [state, at]));
  demand(numbers.size === states.length, "a state is listed twice");
  const steps: Step[] = [];
  let safe = true;
  for (const [from, packed] of states.entries()) {
    const state = unpack(packed);
    safe &&= firing.isSafe(state);
    transitions.forEach(({ name }, transition) => {
      const next = firing.fire(state, transition);
      if (next)
        steps.push({ from, to: numbers.get(pack(next)) ?? flaw(`'${name}' leads to an unlisted state`), transition });
    });
    yield (state.length + transitions.length) * EXACT_STEP;
  }
  return { bounded: true, safe, ...stateGraphFacts(states.length, steps, transitions.length) };
}

/** A net is live if every transition fires in each strongly connected set of states that cannot be left. */
function stateGraphFacts(states: number, steps: readonly Step[], transitions: number): Facts {
  const { of, count } = strongComponents(states, steps);
  const canLeave = new Uint8Array(count);
  const canFire = new Uint8Array(states);
  for (const { from, to } of steps) {
    canFire[from] = 1;
    if (of[from] !== of[to]) canLeave[of[from]] = 1;
  }
  const finals = new Map<number, Set<number>>();
  for (let component = 0; component < count; component++) if (!canLeave[component]) finals.set(component, new Set());
  const everFired = new Set<number>();
  for (const { from, transition } of steps) {
    everFired.add(transition);
    finals.get(of[from])?.add(transition);
  }
  return {
    "deadlock-free": !canFire.includes(0),
    "quasi-live": everFired.size === transitions,
    live: [...finals.values()].every((fired) => fired.size === transitions),
  };
}
