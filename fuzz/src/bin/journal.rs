#![no_main]

// `run` starts it in a folder of its own.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nearpoints::fuzzing::journal(bytes, ".".as_ref()));
