// One line on the terminal while a long run goes on. Anywhere else, standard error stays silent.
import type { Bounds } from "../tasks/job.ts";
import { boundsText, isTerminal, plain } from "./text.ts";

const EVERY_MS = 500;
const CLEAR_LINE = "\r\x1b[K";

export async function withProgress<T>(
  name: string,
  write: (text: string) => void,
  task: (onProgress?: (bounds: Bounds) => void) => Promise<T>,
): Promise<T> {
  if (!isTerminal(2) || process.env.TERM === "dumb") return task();
  const began = Date.now();
  let bounds: Bounds | undefined;
  let shown = false;
  const timer = setInterval(() => {
    const line = `${plain(name)}: ${Math.round((Date.now() - began) / 1000)} s${bounds ? `, ${boundsText(bounds)}` : ""}`;
    // A line that wraps could not be erased.
    write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    shown = true;
  }, EVERY_MS);
  try {
    return await task((latest) => {
      bounds = latest;
    });
  } finally {
    clearInterval(timer);
    if (shown) write(CLEAR_LINE);
  }
}
