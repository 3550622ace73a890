// What a method for deciding properties is.
import type { Budget } from "../../base/budget.ts";
import type { NetSize, Property } from "../../net/net.ts";
import type { Trace } from "../../net/trace.ts";
import type { Certificate } from "../../proof/format.ts";
import type { Z3 } from "../../solve/z3.ts";

export type Engine = "auto" | "z3";

export type Settings = Readonly<{ engine: Engine; reduce: boolean; z3: Z3 }>;

/** A transition that cannot fire, and the place that it lacks tokens from. */
export type Blocked = Readonly<{ transition: number; place: number; holds: bigint; needs: bigint }>;

export type Finding = Readonly<{
  holds: boolean;
  method: string;
  evidence: readonly Certificate[];
  /** What shows a failure: a run that leads to it, who waits there, and the places or transitions at fault. */
  trace?: Trace;
  blocked?: readonly Blocked[];
  places?: readonly number[];
  transitions?: readonly number[];
}>;

/** One instance serves one net, and keeps what it learns from one property for the next. */
export interface Method {
  /** Returns `undefined` if the method has nothing to say, and throws `Stopped` if it runs into a limit. */
  decide(property: Property, budget: Budget): Promise<Finding | undefined>;
  /** The size of the reduced net, once the method has worked on one. */
  readonly reducedSize?: NetSize;
}
