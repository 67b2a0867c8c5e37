//! Shares of a job, and their merge.
