#![no_main]

use ampersat::{HLASM, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::default().with("library", "lib");
    let options = if bytes.len().is_multiple_of(3) { options.with_flag("dbcs") } else { options };
    ampersat_fuzz::exercise(HLASM, options, bytes);
});
