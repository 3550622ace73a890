// The process around the command line: its streams, Ctrl-C, and the exit status.
import { fileError } from "../base/files.ts";
import { run } from "./run.ts";

const interrupt = new AbortController();

/** The first Ctrl-C asks for the best result so far. The handler is then gone, so a second one ends the process. */
async function interruptible<T>(task: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const abort = (): void => interrupt.abort();
  process.once("SIGINT", abort);
  try {
    return await task(interrupt.signal);
  } finally {
    process.off("SIGINT", abort);
  }
}

const fs = process.getBuiltinModule("node:fs");

/** Writes directly, since setting up `process.stdout` takes as long as a small analysis. */
function write(descriptor: 1 | 2, text: string): void {
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(fs.writeSync(descriptor, rest));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader that has seen enough, such as `head`, is no fault. One that is slow is waited for.
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      else if (code === "EPIPE" || descriptor === 2) return;
      else throw fileError("write the result", error);
    }
  }
}

const streams = { out: (text: string) => write(1, text), err: (text: string) => write(2, text) };

void run(process.argv.slice(2), streams, interruptible)
  // All that can still fail is printing the report of a failure to print.
  .catch(() => 2)
  .then((status) => {
    process.exitCode = status;
  });
