//! The input is a file's messages, since a fuzzer would never get its size and checksum right.
#![no_main]

use chainage_fuzz::exercise;
use chainage_io::Format;

libfuzzer_sys::fuzz_target!(|messages: &[u8]| {
    exercise(messages, Some(Format::Fit));
    let size = (messages.len() as u32).to_le_bytes();
    let mut file = [&[12, 16, 0, 8], &size, b".FIT", messages].concat();
    let checksum = file.iter().fold(0, |sum, &byte| {
        (0..8).fold(sum ^ u16::from(byte), |sum, _| {
            (sum >> 1) ^ ((sum & 1) * 0xA001)
        })
    });
    file.extend(checksum.to_le_bytes());
    exercise(&file, Some(Format::Fit));
});
