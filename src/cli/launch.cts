#!/usr/bin/env node
// The `netlift` bin. It runs the command line from one bundled file, with V8's code cache for it.
//
// Loading the same code as separate modules takes longer than analysing most models. V8 ignores a cache that another
// version of it made, and then compiles the bundle as usual.
const fs = process.getBuiltinModule("node:fs");
const vm = process.getBuiltinModule("node:vm");

const bundle = `${__dirname}/bundle.js`;
const cache = `${__dirname}/bundle.cache`;

const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const script = new vm.Script(fs.readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
script.runInThisContext()(require, bundle);
