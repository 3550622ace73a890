// The thread that runs Graphviz, whose layout cannot be interrupted in any other way.
import { parentPort } from "node:worker_threads";
import { instance } from "@viz-js/viz";

export type LayoutRequest = Readonly<{ dot: string; hurry: boolean }>;

const viz = await instance();

parentPort?.on("message", ({ dot, hurry }: LayoutRequest) => {
  parentPort?.postMessage(
    viz.renderString(dot, { format: "svg", graphAttributes: hurry ? { nslimit: 1, nslimit1: 1, mclimit: 0.2 } : {} }),
  );
});
