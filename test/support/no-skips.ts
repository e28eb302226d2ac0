/** A reporter that fails a run under CI if any test was skipped or is still to do. */
export const noSkips = {
  onTestRunEnd(files) {
    const skipped = files.flatMap((file) => [...file.children.allTests('skipped')]);
    if (!process.env.CI || skipped.length === 0) return;
    const names = skipped.map((test) => `  ${test.module.relativeModuleId} > ${test.fullName}`);
    console.error(['Under CI every test must run, and these did not:', ...names].join('\n'));
    process.exitCode = 1;
  },
};
