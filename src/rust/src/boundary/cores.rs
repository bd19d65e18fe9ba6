//! The cores that the threads run on.

use rayon::ThreadPool;

/// The cores that this process may use, counting container quotas and affinity masks.
pub fn available_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Moves any thread that has started on the same core as another. No thread stays pinned.
///
/// The kernels of some virtual machines pack new threads together, and take longer to move them
/// apart than most jobs last.
#[cfg(target_os = "linux")]
pub fn spread_out(pool: &ThreadPool) {
    let taken = std::sync::Mutex::new(Vec::new());
    pool.broadcast(|_| {
        let Ok(mut taken) = taken.lock() else { return };
        // SAFETY: these calls touch only this thread's own affinity, through sets of the size
        // stated. An empty set is refused, and leaves the thread where it is.
        unsafe {
            let (size, mut allowed) = (std::mem::size_of::<libc::cpu_set_t>(), std::mem::zeroed());
            if taken.contains(&libc::sched_getcpu())
                && libc::sched_getaffinity(0, size, &mut allowed) == 0
            {
                let mut free = allowed;
                let known = taken.iter().filter(|&core| (0..8 * size as i32).contains(core));
                known.for_each(|&core| libc::CPU_CLR(core as usize, &mut free));
                libc::sched_setaffinity(0, size, &free);
                libc::sched_setaffinity(0, size, &allowed);
            }
            taken.push(libc::sched_getcpu());
        }
    });
}

/// Other systems place the threads themselves.
#[cfg(not(target_os = "linux"))]
pub fn spread_out(_: &ThreadPool) {}
