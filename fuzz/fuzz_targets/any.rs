//! Finding the format, and with it gzip, zip and the encodings.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chainage_fuzz::exercise(bytes, None));
