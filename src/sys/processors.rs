//! How many processors this thread may use.

#[cfg(target_os = "linux")]
pub use linux::available;

#[cfg(all(unix, not(target_os = "linux")))]
pub fn available() -> usize {
    online()
}

#[cfg(not(unix))]
pub fn available() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[cfg(unix)]
fn online() -> usize {
    // SAFETY: `sysconf` takes any name.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(1)
}

/// The standard library's count would do, but it aborts when an allocation fails.
#[cfg(target_os = "linux")]
mod linux {
    use crate::sys::threads::uncancelled;
    use std::io::Write;

    pub fn available() -> usize {
        // Reading a file is a cancellation point.
        uncancelled(|| affinity().unwrap_or_else(super::online).min(quota().unwrap_or(usize::MAX)))
    }

    fn affinity() -> Option<usize> {
        let mut mask = [0u64; 128];
        // SAFETY: the mask has the size that is passed, and a `cpu_set_t` is an array of words.
        let status =
            unsafe { libc::sched_getaffinity(0, size_of_val(&mask), mask.as_mut_ptr().cast()) };
        (status == 0).then(|| mask.iter().map(|word| word.count_ones() as usize).sum())
    }

    /// The least quota of this process's control groups and those above them, in whole processors.
    fn quota() -> Option<usize> {
        let mut buffer = [0; 4096];
        let groups = read(&["/proc/self/cgroup"], &mut buffer)?.lines();
        let quotas = groups.filter_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let quota_of = match controllers {
                "" => unified_quota,
                _ if controllers.split(',').any(|name| name == "cpu") => legacy_quota,
                _ => return None,
            };
            // A container may see its own group as the root, whatever its path.
            let lineage =
                std::iter::successors(Some(group), |group| Some(group.rsplit_once('/')?.0));
            lineage.filter_map(quota_of).min()
        });
        quotas.min()
    }

    fn unified_quota(group: &str) -> Option<usize> {
        let mut buffer = [0; 64];
        let limit = read(&["/sys/fs/cgroup", group, "/cpu.max"], &mut buffer)?;
        let (time, period) = limit.split_once(' ')?;
        share(time, period)
    }

    fn legacy_quota(group: &str) -> Option<usize> {
        let (mut time, mut period) = ([0; 32], [0; 32]);
        share(
            read(&["/sys/fs/cgroup/cpu", group, "/cpu.cfs_quota_us"], &mut time)?,
            read(&["/sys/fs/cgroup/cpu", group, "/cpu.cfs_period_us"], &mut period)?,
        )
    }

    /// No limit is written as `max` or `-1`, neither of which parses.
    fn share(time: &str, period: &str) -> Option<usize> {
        Some(time.trim().parse::<usize>().ok()?.checked_div(period.trim().parse().ok()?)?.max(1))
    }

    /// The start of the file whose path is `parts` joined.
    fn read<'a>(parts: &[&str], buffer: &'a mut [u8]) -> Option<&'a str> {
        let mut path = [0; 1024];
        let mut room = &mut path[..1023];
        parts.iter().try_for_each(|part| room.write_all(part.as_bytes())).ok()?;
        // SAFETY: the path ends in a zero, the buffer has the size that is passed, and the file is
        // closed once.
        let len = unsafe {
            let file = libc::open(path.as_ptr().cast(), libc::O_RDONLY | libc::O_CLOEXEC);
            if file < 0 {
                return None;
            }
            let len = libc::read(file, buffer.as_mut_ptr().cast(), buffer.len());
            libc::close(file);
            len
        };
        Some(buffer[..usize::try_from(len).ok()?].utf8_chunks().next()?.valid())
    }
}
