// Claims about the period of a model as it stands.
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { lower } from "../../models/model.ts";
import { requiredPeriods } from "../../models/requirement.ts";
import { steady, subgraph } from "../../net/event-graph.ts";
import { type Lap, measureCycle, ratioOf } from "../certificates/cycle.ts";
import { checkObstacle } from "../certificates/evidence.ts";
import { checkRecurrence } from "../certificates/recurrence.ts";
import { checkTimetable, checkTiming, longest, namesOf } from "../certificates/timing.ts";
import { demand } from "../flaw.ts";
import type { ClaimOf, Cycle, Discipline, Timing } from "../format.ts";
import type { Subject } from "../subject.ts";
import type { Context } from "./context.ts";

export function* checkPeriod(
  context: Context,
  { discipline, period, parts, certificate }: ClaimOf<"period">,
): Work<void> {
  const subject = context.chosen();
  const { timing, cycles } = certificate;
  if (period === null) {
    const laps = cycles.map((cycle) => measureCycle(subject, cycle, discipline, subject.marking));
    demand(
      discipline === "periodic" && !timing && !parts && admitNoPeriod(laps),
      "the cycles leave some period possible",
    );
    return;
  }
  demand(timing, "the certificate has no schedule");
  yield* checkExactPeriod(subject, discipline, period, { timing, cycles }, parts);
}

/** Returns the period that each connected part keeps. That of those named in `parts` is shown to be exact too. */
export function* checkExactPeriod(
  subject: Subject,
  discipline: Discipline,
  period: string,
  { timing, cycles }: Readonly<{ timing: Timing; cycles: readonly Cycle[] }>,
  parts: Readonly<Record<string, string>> = {},
): Work<readonly Fraction[]> {
  const laps = cycles.map((cycle) => measureCycle(subject, cycle, discipline, subject.marking));
  const bounds = yield* discipline === "periodic"
    ? checkTimetable(subject, timing, discipline)
    : checkTiming(subject, timing);
  const forced = [...bounds.forced];
  for (const lap of laps) forced[lap.part] = forced[lap.part].max(ratioOf(lap) ?? Fraction.ZERO);
  const meet = (most: Fraction, least: Fraction, claimed: string): void => {
    demand(most.equals(Fraction.fromString(claimed)), `the certificate keeps the period ${most}, not ${claimed}`);
    demand(least.equals(most), `nothing in the certificate forces the period ${claimed}`);
  };
  meet(longest(bounds.kept), longest(forced), period);
  for (const [name, claimed] of Object.entries(parts)) {
    const part = subject.iteration.parts.of[subject.transition(name)];
    meet(bounds.kept[part], forced[part], claimed);
  }
  return bounds.kept;
}

/** A lap that takes time needs a positive period and must make progress. One that goes backwards needs the period 0. */
function admitNoPeriod(laps: readonly Lap[]): boolean {
  const progress = (lap: Lap): bigint => lap.iterations?.num ?? 1n;
  const goesBack = (part: number): boolean => laps.some((lap) => lap.part === part && progress(lap) < 0n);
  return laps.some((lap) => !lap.time.isZero && (progress(lap) <= 0n || goesBack(lap.part)));
}

export function* checkScheduleClaim(context: Context, { period, certificate }: ClaimOf<"schedule">): Work<void> {
  const kept = longest((yield* checkTimetable(context.chosen(), certificate, "self-timed")).kept);
  demand(kept.equals(Fraction.fromString(period)), `the schedule keeps the period ${kept}, not ${period}`);
}

/** A model that deadlocks or is inconsistent has no period, and so meets no requirement. */
export function* checkRequirement(context: Context, claim: ClaimOf<"requirement">): Work<void> {
  const { certificate } = claim;
  const lowered = lower(context.model);
  const open = context.subjectOf(lowered.net);
  const requirement = {
    bound: Fraction.fromString(claim.bound),
    of: claim.of === undefined ? undefined : open.transition(claim.of),
  };
  const stated = context.model.requirements.some(
    ({ bound, of }) => of === requirement.of && bound.equals(requirement.bound),
  );
  demand(stated, "the model has no such 'require' line");
  const required = () => requiredPeriods(lowered.net, open.iteration, [requirement]);
  demand(
    (claim.verdict === "holds") === (certificate.kind === "timing"),
    "the certificate is for the opposite verdict",
  );
  demand(claim.verdict === "holds" || !claim.tokens, "a requirement fails only if it fails for every choice of tokens");
  if (certificate.kind === "timing") {
    const { kept: periods } = yield* checkTiming(context.chosen(claim.tokens), certificate.timing);
    const met = required().every((most, part) => !most || !periods[part].exceeds(most));
    demand(met, "the schedule is slower than required");
  } else if (certificate.kind === "recurrence") {
    // Leaving out the other transitions can only make these faster.
    const subject = context.chosen();
    const inside = new Set(namesOf(certificate).map((name) => subject.transition(name)));
    const piece = subgraph(steady(subject.graph), (node) => inside.has(node.transition));
    const forced = yield* checkRecurrence(subject, piece, certificate);
    const most = required()[subject.iteration.parts.of[piece.nodes[0].transition]];
    demand(most && forced.exceeds(most), "the recurrence is not too slow for the period");
  } else if (certificate.kind === "evidence") {
    const { consistent } = yield* context.facts(open, certificate.evidence);
    demand(consistent === false, "the certificate does not show that the rates clash");
  } else {
    for (const [obstacle, marking] of context.refutations(certificate.cases, lowered)) {
      checkObstacle(open, obstacle, marking, () => ({ discipline: "self-timed", periods: required(), strict: false }));
      yield 100 * EXACT_STEP;
    }
  }
}
