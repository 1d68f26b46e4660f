//! The threads. Work is handed out in order and comes back in order, so their number changes no result.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::checking::STACK;
use crate::console;

/// The address space that a thread takes beside its stack, mostly the allocator's arena.
const HEAP: usize = 128 << 20;

/// How many threads a limit on address space leaves room for. Threads that only just start would leave no memory
/// to work in, so the room is tried first. Its pages are never touched.
fn threads_with_room(wanted: usize) -> usize {
    let reserve = |_| {
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(STACK + HEAP).ok().map(|()| room)
    };
    if wanted == 1 {
        1
    } else {
        std::hint::black_box((0..wanted).map_while(reserve).collect::<Vec<_>>()).len()
    }
}

/// No pool for one job: the caller's thread does the work.
pub struct Workers(Option<rayon::ThreadPool>);

impl Workers {
    /// `None` takes one job a core. Where so many threads cannot start, there are fewer.
    pub fn new(jobs: Option<usize>) -> Workers {
        let wanted = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let start = |jobs| rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK).build().ok();
        let fewer = std::iter::successors(Some(threads_with_room(wanted)), |jobs| Some(jobs / 2));
        let workers = Workers(fewer.take_while(|&jobs| jobs > 1).find_map(start));
        if workers.jobs() < wanted {
            console::warn(format_args!(
                "there is no room for {wanted} threads, so this run uses {}",
                workers.jobs()
            ));
        }
        workers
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
