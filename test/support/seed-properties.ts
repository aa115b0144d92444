import fc from 'fast-check';

// Every property test is repeatable. Set DPBOOT_TEST_SEED to search other cases.
fc.configureGlobal({ seed: Number(process.env.DPBOOT_TEST_SEED ?? 1) });
