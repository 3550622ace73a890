// The files that the commands write, and the process around them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { BIN, workspace } from "../support/cli.ts";
import { exampleText } from "../support/models.ts";
import { hardNet } from "../support/text.ts";

const SKIP = exampleText("dataflow/skip-connection");

const { cwd, netlift, read, write } = workspace({
  "skip.lift": SKIP,
  "radio.lift": exampleText("dataflow/car-radio"),
  "hard.lift": hardNet,
  // Reports each solver thread.
  "threads.cjs": `process.on("worker", () => console.error("thread"));`,
  // Reports when Ctrl-C would be handled.
  "ready.cjs": `process.on("newListener", (name) => name === "SIGINT" && setImmediate(() => console.error("ready")));`,
});

test("a sized model passes check, and its proof passes certify until it is changed", () => {
  expect(netlift("size radio.lift --periodic -o sized.lift --proof radio.json").status).toBe(0);
  expect(netlift("check sized.lift").status).toBe(0);
  const { status, json } = netlift("certify radio.lift radio.json --json");
  expect([status, ...json()]).toMatchObject([0, { verdict: "holds", evidence: "checked", claims: [{}] }]);
  write("forged.json", read("radio.json").replaceAll('"6348"', '"6347"'));
  expect(netlift("certify radio.lift forged.json")).toMatchObject({ status: 1, stdout: expect.stringMatching(/6347/) });
  expect(netlift("certify radio.lift sized.lift")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^sized.lift.*JSON/),
  });
});

test("a proof can be piped, and needs the options that it was made with", () => {
  const { stdout: input } = netlift("check skip.lift --set depth=7 --proof -");
  expect(netlift("certify skip.lift - --set depth=7", { input }).status).toBe(0);
  expect(netlift("certify skip.lift -", { input })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("--set depth=7"),
  });
});

test("the ending picks the format that is written, and the content the one that is read", () => {
  expect(netlift("convert skip.lift -o skip.xml").status).toBe(0);
  expect(read("skip.xml")).toContain("<sdf3");
  expect(netlift("throughput - --json", { input: gzipSync(read("skip.xml")) }).json()).toMatchObject([
    { period: "17" },
  ]);
  expect(netlift("render skip.lift -o skip.svg").status).toBe(0);
  expect(read("skip.svg")).toContain("<svg");
});

test.each([
  ["size skip.lift --periodic --period 7 -o kept.lift", 1],
  ["size radio.lift --periodic -o kept.xml", 2],
  ["convert radio.lift -o kept.xml", 2],
  ["size skip.lift --periodic -o kept.lift --proof absent/proof.json", 2],
])("an existing file survives the failure of '%s'", (line, status) => {
  const name = /kept\.\w+/.exec(line)[0];
  write(name, "precious");
  expect(netlift(line).status).toBe(status);
  expect(read(name)).toBe("precious");
  expect(readdirSync(cwd).filter((file) => file.endsWith(".tmp"))).toEqual([]);
});

describe("the process", () => {
  const node = ["--require", "./threads.cjs"];

  test.each(["check skip.lift", "throughput skip.lift", "schedule skip.lift"])("'%s' loads no solver", (line) => {
    expect(netlift(line, { node })).toMatchObject({ status: 0, stderr: "" });
  });

  test("ends by itself after using Z3", () => {
    const { status, stderr, json } = netlift("check skip.lift --property live --engine z3 --json", { node });
    expect([status, stderr, json()[0].properties.live.evidence]).toEqual([0, "thread\n", "solver"]);
  });

  test("answers Ctrl-C with unknown", async () => {
    const words = ["--require", "./ready.cjs", BIN, "check", "hard.lift", "--property", "live", "--json"];
    const child = spawn(process.execPath, words, { cwd });
    const output = child.stdout.toArray();
    await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([3, null]);
    expect(JSON.parse((await output).join("")).properties.live).toEqual({ verdict: "unknown", reason: "interrupted" });
  });
});
