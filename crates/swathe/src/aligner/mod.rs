//! One pair, or many in step.
