//! Any bytes that start like JSON are read as a model, or refused with a message.

#![no_main]

use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !bytes.starts_with(b"{") {
        return Corpus::Reject;
    }
    if let Err(error) = choco::flatzinc::Model::read(bytes) {
        assert!(error.to_string().starts_with("line "));
    }
    Corpus::Keep
});
