//! Genetic codes and reading frames.
