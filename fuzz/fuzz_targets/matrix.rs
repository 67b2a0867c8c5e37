//! Any bytes give a printable refusal, or a matrix that reads back as it is written.

#![no_main]

use swathe_core::Matrix;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match Matrix::parse("matrix", file) {
        Ok(matrix) => {
            assert_eq!(Matrix::parse("matrix", matrix.to_string().as_bytes()), Ok(matrix))
        }
        Err(error) => assert!(!error.message().contains(char::is_control), "{error:?}"),
    }
});
