//! Edit distance by Ukkonen's diagonal fronts.
