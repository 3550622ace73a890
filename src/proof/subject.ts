// The net that a certificate is about, with its names looked up.
import { indexByName } from "../base/lists.ts";
import { type Edge, type EventGraph, eventGraphOf } from "../net/event-graph.ts";
import { type Iteration, iterationOf } from "../net/iteration.ts";
import type { Net } from "../net/net.ts";
import type { Run, Trace } from "../net/trace.ts";
import { flaw } from "./flaw.ts";

/** The tokens of each place, or `undefined` where there may be any number, so that nothing can rest on it. */
export type Marking = (place: number) => bigint | undefined;

export class Subject {
  private places: Map<string, number> | undefined;
  private transitions: Map<string, number> | undefined;
  private edges: Map<number, Edge> | undefined;
  private writers: number[][] | undefined;

  readonly marking: Marking = (place) => this.net.places[place].tokens;

  /** `queries` collects the SMT-LIB scripts that must be unsatisfiable for the certificate to hold. */
  constructor(
    readonly net: Net,
    readonly queries: string[],
  ) {}

  place(name: string): number {
    this.places ??= indexByName(this.net.places);
    return this.places.get(name) ?? flaw(`the model has no place or channel '${name}'`);
  }

  transition(name: string): number {
    this.transitions ??= indexByName(this.net.transitions);
    return this.transitions.get(name) ?? flaw(`the model has no transition or actor '${name}'`);
  }

  run(trace: Trace): Run {
    return trace.map((step) =>
      typeof step === "string" ? this.transition(step) : { repeat: BigInt(step.repeat), steps: this.run(step.steps) },
    );
  }

  producers(place: number): readonly number[] {
    if (!this.writers) {
      const writers = this.net.places.map((): number[] => []);
      for (const [at, { outputs }] of this.net.transitions.entries())
        for (const arc of outputs) writers[arc.place].push(at);
      this.writers = writers;
    }
    return this.writers[place];
  }

  get graph(): EventGraph {
    return eventGraphOf(this.net) ?? flaw("this certificate is for nets without choice");
  }

  edge(name: string): Edge {
    this.edges ??= new Map(this.graph.edges.map((edge) => [edge.place, edge]));
    return this.edges.get(this.place(name)) ?? flaw(`place '${name}' has no arcs`);
  }

  get iteration(): Iteration {
    const iteration = iterationOf(this.graph);
    return iteration.balanced ? iteration : flaw("the rates do not balance, so there is no period");
  }
}
