import { render } from "../../tasks/render.ts";
import { type Command, outputFormat } from "../command.ts";
import { headline, unknownLines } from "../text.ts";

const MARKS = { deadlock: ", with the deadlock marked", critical: ", with the critical cycle marked" } as const;

const command: Command = async (model, given, options) => {
  const format = outputFormat(given, { dot: ".dot", svg: ".svg" });
  const result = await render(model, { ...options, view: given.get("view"), format });
  if (result.verdict === "unknown") return { result, lines: () => unknownLines(result) };
  return {
    result,
    lines: () => [headline(result, "holds", `drawn${result.marked ? MARKS[result.marked] : ""}`)],
    file: result.text,
  };
};
export default command;
