// Runs the built command line, in a folder of its own.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const BIN = fileURLToPath(new URL("../../dist/cli/launch.cjs", import.meta.url));

/** `netlift` takes its arguments as one line, split at blanks. A run that does not end by itself has no status. */
export function workspace(files) {
  const cwd = mkdtempSync(join(tmpdir(), "netlift-"));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  for (const [name, text] of Object.entries(files)) write(name, text);
  const netlift = (line, { input = "", node = [] } = {}) => {
    const words = [...node, BIN, ...line.split(" ").filter(Boolean)];
    const options = { cwd, input, encoding: "utf8", timeout: 60_000, killSignal: "SIGKILL" } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, words, options);
    const json = () =>
      stdout
        .trimEnd()
        .split("\n")
        .map((each) => JSON.parse(each));
    return { status, stdout, stderr, json };
  };
  return { cwd, netlift, write, read: (name) => readFileSync(join(cwd, name), "utf8") };
}
