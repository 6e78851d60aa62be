/**
 * A `require` that finds packages as the file that calls this would, for an optional native one. Bundlers see no
 * import, so they leave that package where it is installed. Given a function, it is for that function's caller.
 */
export function requireOfCaller(callee: (...parameters: never[]) => unknown = requireOfCaller): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(fileThatCalled(callee));
}

/** Only the stack knows this in an ES module and in CommonJS alike, wherever a bundler has moved the code. */
function fileThatCalled(callee: (...parameters: never[]) => unknown): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  Reflect.set(Error, 'prepareStackTrace', (_: unknown, sites: NodeJS.CallSite[]) => sites);
  Reflect.set(Error, 'stackTraceLimit', 1);
  Error.captureStackTrace(trace, callee);
  const file = trace.stack?.[0]?.getFileName?.() ?? process.argv[1] ?? 'index.js';
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return file.startsWith('file:') ? file : process.getBuiltinModule('node:path').resolve(file);
}
