import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { render } from "../../src/index.ts";
import { example, graph } from "../support/models.ts";
import { dataflow } from "../support/text.ts";

const [DEADLOCK, CRITICAL] = ["#d55e00", "#0072b2"];

/** The elements and the lines of text of a well-formed SVG. */
function contentOf(svg) {
  const [elements, texts, parser] = [new Set(), [], new SaxesParser()];
  parser.on("opentag", ({ name }) => elements.add(name));
  parser.on("text", (text) => texts.push(text.replaceAll("\u00a0", " ").trim()));
  parser.write(svg).close();
  return { elements: [...elements], texts };
}

describe.each(["model", "net"])("awkward names in the %s view", (view) => {
  const NAMES = [
    "<b>bold</b>",
    "<script>x</script>",
    'a"]; b [x="',
    "\\N \\G \\n",
    "end\\",
    "&amp;",
    "{a|b}",
    "node",
    "滤波",
  ];
  const quoted = NAMES.map((name) => `"${name.replaceAll('"', '""')}"`);
  const model = dataflow(
    ...quoted.map((name) => `actor ${name} concurrent`),
    ...quoted.map((name, at) => `channel ${name}: ${name} -> ${quoted[(at + 1) % quoted.length]} tokens 1`),
  );

  test("stay inside their labels in DOT", async () => {
    const { text } = await render(model, { view });
    const bare = text.replace(/"(?:[^"\\]|\\.)*"/g, '""');
    expect(bare).not.toMatch(/bold|script|amp|滤|\\/);
    expect(bare.match(/->/g)).toHaveLength(NAMES.length * (view === "net" ? 2 : 1));
  });

  test("are shown as written in SVG", async () => {
    const { elements, texts } = contentOf((await render(model, { view, format: "svg" })).text);
    expect(["svg", "style", "g", "title", "polygon", "path", "text", "ellipse"]).toEqual(
      expect.arrayContaining(elements),
    );
    for (const name of NAMES)
      expect(
        texts.filter((text) => text === name),
        name,
      ).toHaveLength(2);
  });
});

describe.each(["model", "net", "reduced"])("marks in the %s view", (view) => {
  test("show a deadlock", async () => {
    const { marked, text } = await render(example("dataflow/skip-connection", { set: { depth: 7 } }), { view });
    expect([marked, text.includes(DEADLOCK), text.includes(CRITICAL)]).toEqual(["deadlock", true, false]);
    expect(text).toContain(view === "model" ? "holds 7 of 8" : "Deadlock");
  });

  test("show the critical cycle and its period", async () => {
    const { marked, text } = await render(example("dataflow/skip-connection"), { view });
    expect([marked, text.includes(DEADLOCK), text.includes(CRITICAL)]).toEqual(["critical", false, true]);
    expect(text).toContain("period 17 cycles");
  });

  test.each(["net/mutex", "dataflow/car-radio"])("are absent from %s", async (name) => {
    const { marked, text } = await render(example(name), { view });
    expect([marked, text.includes(DEADLOCK), text.includes(CRITICAL)]).toEqual([null, false, false]);
  });
});

test("only the actors on the critical cycle are marked", async () => {
  const { text } = await render(graph("A->B, B->C, C->B +1"));
  const nodes = [...text.matchAll(/label = "(\w)\\n[^\]]*/g)];
  expect(nodes.map(([body, name]) => `${name} ${body.includes(CRITICAL)}`)).toEqual(["A false", "B true", "C true"]);
});
