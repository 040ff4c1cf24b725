//! The input is a file without its checksum, which a fuzzer would never get right.
#![no_main]

use chainage_fuzz::exercise;
use chainage_io::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    exercise(
        &[bytes, &sum.sum().to_le_bytes()].concat(),
        Some(Format::Chn),
    );
});
