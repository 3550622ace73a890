#!/usr/bin/env node
// The process around the command line: its streams, Ctrl-C, and the exit status.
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

const writerTo = (name: "stdout" | "stderr") => (text: string) => {
  const stream = process[name];
  if (stream.listenerCount("error") === 0) stream.on("error", writeFailed);
  stream.write(text);
};

/** A reader that has seen enough, such as `head`, is no fault. A full disk is. */
function writeFailed({ code }: NodeJS.ErrnoException): void {
  if (code === "EPIPE") return;
  process.stderr.write(`netlift: error: cannot write the result: the system reports ${code}\n`);
  process.exit(2);
}

process.exitCode = await run(
  process.argv.slice(2),
  { out: writerTo("stdout"), err: writerTo("stderr") },
  interruptible,
);
