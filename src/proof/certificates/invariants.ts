// Certificates that are one product with the incidence matrix, whose columns are whole cycles of phases.
import { filled } from "../../base/lists.ts";
import { gcd, sum } from "../../math/integer.ts";
import { cycleEffect } from "../../net/rates.ts";
import { demand } from "../flaw.ts";
import type { CertificateOf } from "../format.ts";
import type { Subject } from "../subject.ts";
import type { Facts } from "./facts.ts";
import { checkWaits } from "./runs.ts";

type Vector = Readonly<Record<string, string>>;

function balancedCounts(subject: Subject, given: Vector): bigint[] {
  const { places, transitions } = subject.net;
  const counts = filled(transitions.length, 0n);
  for (const [name, count] of Object.entries(given)) counts[subject.transition(name)] = BigInt(count);
  const change = filled(places.length, 0n);
  transitions.forEach((transition, at) => {
    demand(counts[at] > 0n, () => `'${transition.name}' has no positive count`);
    for (const [place, effect] of cycleEffect(transition)) change[place] += counts[at] * effect;
  });
  const off = change.findIndex((tokens) => tokens !== 0n);
  demand(off < 0, () => `these counts do not restore '${places[off].name}'`);
  return counts;
}

export function checkBalance(subject: Subject, { counts }: CertificateOf<"balance">): Facts {
  balancedCounts(subject, counts);
  return { consistent: true };
}

export function checkRepetitions(subject: Subject, given: Vector): void {
  const counts = balancedCounts(subject, given);
  const { parts } = subject.iteration;
  const divisors = filled(parts.count, 0n);
  for (const [at, count] of counts.entries()) divisors[parts.of[at]] = gcd(divisors[parts.of[at]], count);
  const least = divisors.every((divisor) => divisor === 1n);
  demand(least, "smaller counts balance too");
}

function placeWeights(subject: Subject, given: Vector): bigint[] {
  const weights = filled(subject.net.places.length, 0n);
  for (const [name, weight] of Object.entries(given)) weights[subject.place(name)] = BigInt(weight);
  return weights;
}

const weighted = (effect: ReadonlyMap<number, bigint>, weights: readonly bigint[]): bigint =>
  sum([...effect].map(([place, change]) => change * weights[place]));

/** A weighted sum of tokens that nothing lowers and something raises cannot be restored if everything fires. */
export function checkImbalance(subject: Subject, certificate: CertificateOf<"imbalance">): Facts {
  const weights = placeWeights(subject, certificate.weights);
  const gains = subject.net.transitions.map((transition) => weighted(cycleEffect(transition), weights));
  demand(gains.every((gain) => gain >= 0n) && gains.some((gain) => gain > 0n), "these weights show no imbalance");
  return { consistent: false };
}

/** Transitions that fire for ever never raise the weighted sum of tokens, nor any place that it leaves out. */
export function checkWeights(subject: Subject, certificate: CertificateOf<"weights">): Facts {
  const weights = placeWeights(subject, certificate.weights);
  const finite = checkWaits(subject, certificate.finite, subject.marking);
  subject.net.transitions.forEach((transition, at) => {
    if (finite.has(at)) return;
    const effect = cycleEffect(transition);
    const covered = [...effect].every(([place, change]) => change <= 0n || weights[place] > 0n);
    demand(covered && weighted(effect, weights) <= 0n, () => `'${transition.name}' adds to the weighted sum of tokens`);
  });
  return { bounded: true };
}
