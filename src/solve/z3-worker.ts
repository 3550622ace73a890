// The thread that runs Z3.
//
// The package's own `eval_smtlib2_string` hands text to the solver on a stack that it has already released, and its
// high-level API can free terms in use. So this calls the synchronous export directly, with the text on the heap.
// That export is undocumented: the version is pinned, and a test repeats queries to notice a change.
import { parentPort } from "node:worker_threads";
import { init } from "z3-solver";

export type Z3Request = Readonly<{ script: string; variables: number; seed: number }>;
export type Z3Reply = Readonly<{ status: string; values: string }>;

const { Z3, em } = await init();

function evaluate(context: unknown, text: string): string {
  const bytes = Buffer.from(`${text}\0`);
  const pointer = em._malloc(bytes.length);
  em.HEAPU8.set(bytes, pointer);
  try {
    return em.UTF8ToString(em._Z3_eval_smtlib2_string(context, pointer)).trim();
  } finally {
    em._free(pointer);
  }
}

function answer({ script, variables, seed }: Z3Request): Z3Reply {
  const config = Z3.mk_config();
  const context = Z3.mk_context(config);
  Z3.del_config(config);
  try {
    // Options outlive a context, so each query sets its own.
    const status = evaluate(context, `(set-option :smt.random_seed ${seed})\n${script}`);
    const names = Array.from({ length: variables }, (_, variable) => `x${variable}`).join(" ");
    return { status, values: status === "sat" && variables > 0 ? evaluate(context, `(get-value (${names}))`) : "" };
  } finally {
    Z3.del_context(context);
  }
}

parentPort?.on("message", (request: Z3Request) => parentPort?.postMessage(answer(request)));
