// The folders of src/, lowest first. Each imports only from itself and from those before it, so the checker in
// proof/ cannot lean on the reductions, solvers and engines that it checks.
const LAYERS = [
  "base",
  "math",
  "net",
  "language",
  "models",
  "formats",
  "proof",
  "solve",
  "reduce",
  "analysis",
  "synthesis",
  "transform",
  "output",
  "tasks",
  "cli",
];

const upwards = LAYERS.slice(0, -1).map((layer, at) => ({
  name: `${layer}-imports-upwards`,
  severity: "error",
  from: { path: `^src/${layer}/` },
  to: { path: `^src/(${[...LAYERS.slice(at + 1).map((higher) => `${higher}/`), "index"].join("|")})` },
}));

module.exports = {
  forbidden: [
    ...upwards,
    {
      name: "folder-has-no-layer",
      severity: "error",
      from: {},
      to: { path: "^src/[^/]+/", pathNot: `^src/(${LAYERS.join("|")})/` },
    },
    { name: "checker-uses-a-package", severity: "error", from: { path: "^src/proof/" }, to: { path: "node_modules" } },
    {
      name: "circular",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
    { name: "unresolved", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
