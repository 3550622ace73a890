import { describe, expect, test } from "vitest";
import { Unfolding } from "../../src/analysis/timing/unfolding.ts";
import { certify, check, parse, schedule, throughput } from "../../src/index.ts";
import { lower } from "../../src/models/model.ts";
import { eventGraphOf } from "../../src/net/event-graph.ts";
import { iterationOf } from "../../src/net/iteration.ts";
import { FAMILIES } from "../bench/generate.ts";
import { expectCertified, graph } from "../support/models.ts";

const pacesOf = ({ proof }) => proof.claims[0].certificate.timing.paces;

/** Two actors that hand a few tokens back and forth, so tightly that no short pattern of firings repeats. */
const tightPair = (p, c, tokens, more = "") =>
  graph(`A->B ${p}:${c}, B->A ${c}:${p} +${tokens}`, { A: 2, B: 3 }, { more });

/** With p + c - 1 tokens just one actor can fire at any time, so the period is the sum of all firing times. */
const periodOfPair = (p, c) => `${2n * BigInt(c) + 3n * BigInt(p)}`;

describe("the self-timed period", () => {
  test.each([
    ["mesh", 60],
    ["coprime", 8],
    ["chain", 400],
  ])("is the same by both methods on a generated %s", async (family, size) => {
    const model = parse(FAMILIES[family](size, 7));
    const [unfolded, simulated] = [
      await throughput(model, { method: "k-periodic" }),
      await throughput(model, { method: "simulation" }),
    ];
    expect(unfolded.verdict).toBe("holds");
    expect(simulated.period).toBe(unfolded.period);
  });

  test("of a long iteration has a certificate of a few numbers, and a critical cycle that is traced in part", async () => {
    const [p, c] = [4_200_013, 4_500_007];
    const result = await throughput(tightPair(p, c, p + c - 1));
    expect(result).toMatchObject({ period: periodOfPair(p, c), critical: { complete: false } });
    expect(result.critical.actors.toSorted()).toEqual(["A", "B"]);
    expect(JSON.stringify(result.proof).length).toBeLessThan(600);
    await expectCertified(tightPair(p, c, p + c - 1), result);
  });

  test("is exact where the repetition counts pass 2^53", async () => {
    const big = 2n ** 61n - 1n;
    const result = await throughput(graph(`A->B ${big}:3, B->C 1:1, C->B 1:1 +1`, { A: 1, B: "1/3", C: 2 }));
    expect(result.period).toBe(`${7n * big}/3`);
    expect(result.actors.B).toEqual({ rate: "3/7", utilisation: "1/7" });
  });

  test("of a chain of 20,000 actors with feedback overflows no stack", async () => {
    const actors = Array.from({ length: 20_000 }, (_, at) => `actor a${at} time ${1 + (at % 2)}`);
    const channels = actors.map((_, at) => `channel a${at} -> a${(at + 1) % actors.length} tokens ${at === 7 ? 4 : 0}`);
    const model = parse(["dataflow ring", ...actors, ...channels].join("\n"));
    for (const reduce of [true, false])
      expect((await throughput(model, { reduce, method: "k-periodic" })).period).toBe("7500");
    expect((await check(model)).verdict).toBe("holds");
  });

  test("gives each connected part its own rates, and a pipeline the share of its issue slots", async () => {
    const model = parse(
      "dataflow d\nactor a time 6 interval 2\nactor b time 8\nactor c time 3 concurrent 2\nchannel a[1] -> b[2]",
    );
    expect((await throughput(model)).actors).toEqual({
      a: { rate: "1/4", utilisation: "1/2" },
      b: { rate: "1/8", utilisation: "1" },
      c: { rate: "2/3", utilisation: "1" },
    });
  });

  test("comes with the bounds so far when it is cut short", async () => {
    const [p, c] = [4_200_013_001, 4_500_007_001];
    const stop = new AbortController();
    const onProgress = ({ upper }) => upper && stop.abort();
    const { verdict, bounds } = await throughput(tightPair(p, c, p + c + 1000), {
      signal: stop.signal,
      onProgress,
    });
    expect(verdict).toBe("unknown");
    expect(bounds).toMatchObject({ of: "period", lower: `${3n * BigInt(p)}`, upper: expect.any(String) });
  });
});

test("a schedule is K-periodic where no strictly periodic one reaches the period", async () => {
  const model = graph("A->B 2:3 +0 capacity 4, B->C 1:2 +0 capacity 2", { A: 1, B: 2, C: 2 });
  const result = await schedule(model);
  expect(result).toMatchObject({ period: "7", strictlyPeriodic: false, schedule: { A: { every: "7" } } });
  expect((await throughput(model, { periodic: true })).period).not.toBe("7");
});

test("each connected part is scheduled at its own period", async () => {
  const model = parse("dataflow d\nactor a time 1\nactor x time 10\nrequire period of a <= 1");
  expect(await schedule(model)).toMatchObject({ period: "10", schedule: { a: { every: "1" }, x: { every: "10" } } });
  expect((await throughput(model, { periodic: true })).actors.a.rate).toBe("1");
});

test("an unfolding of a few large edges pauses often enough to be interrupted", () => {
  const pair = eventGraphOf(lower(tightPair(60_013, 60_017, 120_029)).net);
  const unfolding = new Unfolding(pair, iterationOf(pair).counts);
  unfolding.cover({ nodes: [0, 1] });
  const work = unfolding.fit({ kind: "ranks" });
  const efforts = Array.from({ length: 30 }, () => work.next().value);
  // The first is the announcement. Building alone must then pause some dozens of times, each soon enough for a look at the clock.
  expect(efforts.slice(1).every((effort) => effort >= 20_000 && effort < 250_000)).toBe(true);
});

describe("a tight graph whose firings do not fold", () => {
  const counts = [100_003, 130_003, 170_003, 190_027];
  const flow = counts.reduce((product, count) => product * BigInt(count), 1n);
  const moves = counts.map((count) => flow / BigInt(count));
  const ring = (tokens) => {
    const channels = moves.map(
      (own, at) => `a${at}->a${(at + 1) % 4} ${own}:${moves[(at + 1) % 4]} +${at === 3 ? tokens : 0}`,
    );
    return graph(channels.join(","));
  };
  const ample = moves.reduce((a, b) => a + b);

  test("is shown live by an iteration that the checker replays, which it refuses for a dead graph", async () => {
    const claim = (transitions) => ({
      format: "netlift-proof",
      version: 1,
      options: { set: {}, serial: false },
      claims: [
        {
          type: "property",
          property: "live",
          verdict: "holds",
          certificate: { kind: "evidence", evidence: [{ kind: "live", parts: [{ kind: "iteration", transitions }] }] },
        },
      ],
    });
    expect((await certify(tightPair(1009, 1013, 2021), claim(["A", "B"]))).verdict).toBe("holds");
    expect((await certify(tightPair(1009, 1013, 2020), claim(["A", "B"]))).reason).toBe("the replay deadlocks");
    expect((await certify(tightPair(1009, 1013, 2021), claim(["A"]))).verdict).toBe("fails");
  });

  test.each([
    [ample, "holds"],
    [ample / 2n, "fails"],
  ])("with %s tokens gets the verdict %s", async (tokens, verdict) => {
    expect((await check(ring(tokens), { properties: ["live"] })).verdict).toBe(verdict);
  });
});

describe("a recurrence", async () => {
  const model = (more) => tightPair(5, 7, 11, more);
  const result = await throughput(model(), { method: "simulation" });
  const corrupted = (change) => {
    const proof = structuredClone(result.proof);
    change(pacesOf({ proof })[0], proof.claims[0]);
    return certify(model(), proof);
  };
  const claiming = (period) => (pace, claim) => Object.assign(pace, { period }) && Object.assign(claim, { period });

  test("proves both bounds by itself", () => {
    expect(result.period).toBe(periodOfPair(5, 7));
    expect(pacesOf(result).map((pace) => pace.kind)).toEqual(["recurrence"]);
    expect(result.proof.claims[0].certificate.cycles.flat().map(([place]) => place)).not.toContain("A_B");
  });

  test.each([
    ["a shorter period", claiming("28"), /comes back later/],
    ["a longer period", claiming("30"), /forces the period/],
    ["no iteration", (pace) => Object.assign(pace, { iterations: "0" }), /needs a scale, an iteration/],
    ["a changed scale", (pace) => Object.assign(pace, { scale: "0" }), /needs a scale/],
    ["a start moved later", (pace) => pace.state[0][2].push("1000"), /comes back later|forces the period/],
    ["a missing start", (pace) => pace.state[1][2].shift(), /lacks/],
    ["a missing transition", (pace) => pace.state.pop(), /leaves out the cycle/],
    ["a transition twice", (pace) => pace.state.push(pace.state[0]), /twice/],
    ["firings that cannot have happened", (pace) => pace.state[1].splice(1, 1, "3"), /more tokens than there are/],
    ["a start beyond 2^53", (pace) => pace.state[0][2].splice(-1, 1, `${2n ** 53n + 1n}`), /too large/],
  ])("is rejected with %s", async (_, change, reason) => {
    expect(await corrupted(change)).toMatchObject({ verdict: "fails", reason: expect.stringMatching(reason) });
  });

  test.each([
    [28, "holds"],
    [29, "fails"],
  ])("against a required period of %s, as a refutation, %s", async (bound, verdict) => {
    const claims = [{ type: "requirement", bound: `${bound}`, verdict: "fails", certificate: pacesOf(result)[0] }];
    expect((await certify(model(`require period <= ${bound}`), { ...result.proof, claims })).verdict).toBe(verdict);
  });
});
