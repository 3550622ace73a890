// Holds src/ to the import rules. With a TypeScript that it does not support, dependency-cruiser reads no module and
// reports success, so an empty run counts as a failure here.
import { cruise, type ICruiseResult } from "dependency-cruiser";
import rules from "./layers.cjs";

const { output } = await cruise(
  ["src"],
  { ...rules.options, validate: true, ruleSet: rules },
  rules.options.enhancedResolveOptions,
);
const { violations, totalCruised } = (output as ICruiseResult).summary;
for (const { rule, from, to } of violations) console.error(`${rule.name}: ${from} -> ${to}`);
console.log(`${totalCruised} modules, ${violations.length} violations`);
process.exitCode = totalCruised === 0 || violations.length > 0 ? 1 : 0;
