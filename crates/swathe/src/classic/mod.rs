//! Classic variations on alignment.
