//! The threads. Work is handed out in order and comes back in order, so their number changes no result.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::checking::STACK;
use crate::error::{Error, Result};

/// No pool for one job: the caller's thread does the work.
pub struct Workers(Option<rayon::ThreadPool>);

impl Workers {
    /// `None` takes one job a core.
    pub fn new(jobs: Option<usize>) -> Result<Workers> {
        let jobs = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let pool =
            (jobs > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK).build());
        let pool = pool.transpose().map_err(|error| {
            Error::no_verdict(format!("cannot start {jobs} threads: {error}")).help("lower --jobs")
        })?;
        Ok(Workers(pool))
    }

    pub fn jobs(&self) -> usize {
        self.0.as_ref().map_or(1, rayon::ThreadPool::current_num_threads)
    }

    /// The results of tasks 0 to `tasks - 1`. Each thread first makes what its tasks share.
    pub fn map<Local, T: Send>(
        &self,
        tasks: usize,
        local: impl Fn() -> Local + Sync,
        task: impl Fn(&Local, usize) -> T + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let work = || {
            let local = local();
            let indices =
                std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < tasks);
            indices.map(|index| (index, task(&local, index))).collect::<Vec<_>>()
        };
        let mut results = match &self.0 {
            Some(pool) => pool.broadcast(|_| calculi::scratch(work)).into_iter().flatten().collect(),
            None => calculi::scratch(work),
        };
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
