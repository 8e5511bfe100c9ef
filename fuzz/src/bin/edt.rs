#![no_main]

use ampersat::{EDT, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::default();
    let options = if bytes.len().is_multiple_of(3) { options.with_flag("do") } else { options };
    ampersat_fuzz::exercise(EDT, options, bytes);
});
