// Claims about the period of a model as it stands.
import { EXACT_STEP, type Work } from "../../base/work.ts";
import { Fraction } from "../../math/fraction.ts";
import { lower } from "../../models/model.ts";
import { requiredPeriods } from "../../models/requirement.ts";
import { type Lap, measureCycle, ratioOf } from "../certificates/cycle.ts";
import { checkObstacle } from "../certificates/evidence.ts";
import { checkTimetable, checkTiming, longest } from "../certificates/timing.ts";
import { demand } from "../flaw.ts";
import type { ClaimOf } from "../format.ts";
import type { Context } from "./context.ts";

export function* checkPeriod(context: Context, { discipline, period, certificate }: ClaimOf<"period">): Work<void> {
  const subject = context.chosen();
  const laps = certificate.cycles.map((cycle) => measureCycle(subject, cycle, discipline, subject.marking));
  if (period === null) {
    demand(
      discipline === "periodic" && !certificate.timing && admitNoPeriod(laps),
      "the cycles leave some period possible",
    );
    return;
  }
  const { timing } = certificate;
  demand(timing, "the certificate has no schedule");
  const claimed = Fraction.fromString(period);
  const periods = yield* discipline === "periodic"
    ? checkTimetable(subject, timing, discipline)
    : checkTiming(subject, timing);
  demand(longest(periods).equals(claimed), `the schedule's period is ${longest(periods)}, not ${claimed}`);
  demand(claimed.isZero || laps.some((lap) => ratioOf(lap)?.equals(claimed)), `no cycle forces the period ${claimed}`);
}

/** A lap that takes time needs a positive period and must make progress. One that goes backwards needs the period 0. */
function admitNoPeriod(laps: readonly Lap[]): boolean {
  const progress = (lap: Lap): bigint => lap.iterations?.num ?? 1n;
  const goesBack = (part: number): boolean => laps.some((lap) => lap.part === part && progress(lap) < 0n);
  return laps.some((lap) => !lap.time.isZero && (progress(lap) <= 0n || goesBack(lap.part)));
}

export function* checkScheduleClaim(context: Context, { period, certificate }: ClaimOf<"schedule">): Work<void> {
  const kept = longest(yield* checkTimetable(context.chosen(), certificate, "self-timed"));
  demand(kept.equals(Fraction.fromString(period)), `the schedule's period is ${kept}, not ${period}`);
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
    const periods = yield* checkTiming(context.chosen(claim.tokens), certificate.timing);
    const met = required().every((most, part) => !most || !periods[part].exceeds(most));
    demand(met, "the schedule is slower than required");
  } else if (certificate.kind === "evidence") {
    const { consistent } = yield* context.facts(open, certificate.evidence);
    demand(consistent === false, "the certificate does not show that the rates clash");
  } else {
    for (const [obstacle, marking] of context.refutations(certificate.cases, lowered)) {
      checkObstacle(open, obstacle, marking, "self-timed", required);
      yield 100 * EXACT_STEP;
    }
  }
}
