//! Two techniques that the paper names and gives no equations for, so their constructions are ours. Both cut an ODE's
//! span into stretches and solve each as a model of its own. The third, overlapping subdomains, is part of `sgwrm`.

pub(crate) mod slices;
pub(crate) mod stretch;
pub(crate) mod transform;
