//! Any bytes are read as a model, or refused with a message.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = choco::flatzinc::Model::read(bytes) {
        assert!(error.to_string().starts_with("line "));
    }
});
