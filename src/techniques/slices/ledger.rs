//! Slices on the page's workers, which share no memory and keep nothing between jobs. So the solve is run again from
//! its start after each round, with all that is known by then, until it lacks nothing.

use super::order::{Order, Prediction, Workshop};
use crate::inside::model::Model;
use crate::inside::result::Pass;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Every run reads all the parcels. Beyond this many bytes of them, it is quicker to go on alone.
const MOST_SHARED: usize = 32_000_000;

/// An order, encoded.
type Key = Vec<u8>;

/// What a parcel holds.
#[derive(Default, Serialize, Deserialize)]
struct Entries {
    passes: BTreeMap<Key, Pass>,
    predictions: BTreeMap<Key, Prediction>,
}

pub(crate) struct Ledger {
    known: Entries,
    /// What this run has added.
    new: Entries,
    works_alone: bool,
    /// The orders that it has stopped for, each for [`fill`].
    pub missing: Vec<Key>,
}

impl Ledger {
    /// `parcels` are all that earlier runs and their orders gave.
    pub fn new(parcels: &[Vec<u8>]) -> Self {
        let mut known = Entries::default();
        for parcel in parcels {
            let entries: Entries = postcard::from_bytes(parcel).expect("parcels come from this module");
            known.passes.extend(entries.passes);
            known.predictions.extend(entries.predictions);
        }
        let works_alone = parcels.iter().map(Vec::len).sum::<usize>() > MOST_SHARED;
        Self { known, new: Entries::default(), works_alone, missing: Vec::new() }
    }

    /// For the next run.
    pub fn parcel(&self) -> Vec<u8> {
        encode(&self.new)
    }
}

impl Workshop for Ledger {
    fn solve(&mut self, model: &Model, orders: &[Order]) -> Option<Vec<Pass>> {
        let keys: Vec<Key> = orders.iter().map(encode).collect();
        self.missing =
            keys.iter().filter(|&key| !self.works_alone && !self.known.passes.contains_key(key)).cloned().collect();
        let pass =
            |(order, key): (&Order, &Key)| self.known.passes.get(key).cloned().unwrap_or_else(|| order.solve(model));
        self.missing.is_empty().then(|| orders.iter().zip(&keys).map(pass).collect())
    }

    fn predict(&mut self, model: &Model, order: &Order) -> Prediction {
        let key = encode(order);
        match self.known.predictions.get(&key) {
            Some(known) => known.clone(),
            None => self.new.predictions.entry(key).or_insert_with(|| order.predict(model)).clone(),
        }
    }
}

/// Carries out orders that a ledger of the same model was missing, and gives their parcel.
pub(crate) fn fill(model: &Model, missing: impl Iterator<Item = Key>) -> Vec<u8> {
    let mut entries = Entries::default();
    for key in missing {
        let order: Order = postcard::from_bytes(&key).expect("orders come from this module");
        entries.passes.insert(key, order.solve(model));
    }
    encode(&entries)
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("orders and passes can be encoded")
}
