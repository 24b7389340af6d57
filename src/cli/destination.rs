//! Where results go: standard output, a device or pipe, or a file that is replaced atomically.

use std::{
    fs::{self, File, Metadata, OpenOptions},
    io::{self, Write},
    path::{self, Path, PathBuf},
};
use tempfile::NamedTempFile;

/// The name of standard output in messages.
pub const STDOUT: &str = "standard output";

pub enum Destination {
    Stdout,
    /// Something that cannot be replaced, such as `/dev/null` or a FIFO.
    Direct(File),
    /// A regular file. The draft is made at the first write, so a killed run leaves no empty one.
    Atomic {
        target: PathBuf,
        draft: Option<NamedTempFile>,
    },
}

impl Destination {
    /// Checks that `path` can be written, and leaves what it holds alone.
    pub fn open(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let append = || OpenOptions::new().append(true).open(path);
        let replaceable = existing.as_ref().is_none_or(Metadata::is_file);
        let Some(target) = follow_links(path).filter(|_| replaceable) else {
            return append().map(Self::Direct);
        };
        if existing.is_some() {
            append()?;
        }
        new_draft(&target)?;
        Ok(Self::Atomic {
            target,
            draft: None,
        })
    }

    /// Puts a complete list in its place. If that fails, the draft is kept and named in the error.
    pub fn commit(self) -> io::Result<()> {
        let Self::Atomic { target, draft } = self else {
            return Ok(());
        };
        let draft = draft.map_or_else(|| new_draft(&target), Ok)?;
        draft.as_file().sync_all()?;
        let Err(failed) = draft.persist(&target) else {
            return Ok(());
        };
        let (_, kept) = failed.file.keep()?;
        let cause = format!(
            "{}; the complete list is in {}",
            failed.error,
            kept.display()
        );
        Err(io::Error::other(cause))
    }

    /// Leaves an incomplete list beside the file that was asked for, and tells where.
    pub fn keep_draft(self) -> io::Result<Option<PathBuf>> {
        let Self::Atomic {
            draft: Some(draft), ..
        } = self
        else {
            return Ok(None);
        };
        draft.as_file().sync_all()?;
        Ok(Some(draft.keep()?.1))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout => io::stdout().write(bytes),
            Self::Direct(file) => file.write(bytes),
            Self::Atomic {
                draft: Some(draft), ..
            } => draft.as_file_mut().write(bytes),
            Self::Atomic { target, draft } => {
                draft.insert(new_draft(target)?).as_file_mut().write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().flush(),
            Self::Direct(_) | Self::Atomic { .. } => Ok(()),
        }
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| *parent != Path::new(""))
        .unwrap_or(Path::new("."))
}

/// The end of the chain of symbolic links from `path`, which need not exist. `None` means that it
/// names an open descriptor, as `/dev/stdout` does.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    loop {
        let directory = directory_of(&path);
        let holds_descriptors =
            |real: PathBuf| real.starts_with("/proc") || real == Path::new("/dev/fd");
        if directory.canonicalize().is_ok_and(holds_descriptors) {
            return None;
        }
        match fs::read_link(&path) {
            Ok(link) => path = directory.join(link),
            Err(_) => return Some(path),
        }
    }
}

/// An empty file `TARGET.incomplete-XXXXXX`, with the permissions of `target` or of any new file.
fn new_draft(target: &Path) -> io::Result<NamedTempFile> {
    let names_directory = target.to_string_lossy().ends_with(path::is_separator);
    let name = target.file_name().filter(|_| !names_directory);
    let name = name.ok_or(io::ErrorKind::IsADirectory)?.to_string_lossy();
    // A file name has at most 255 bytes.
    let stem = name
        .char_indices()
        .take_while(|&(at, _)| at < 200)
        .map(|(_, letter)| letter);
    let prefix = String::from_iter(stem) + ".incomplete-";
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new()
        .prefix(&prefix)
        .make_in(directory_of(target), create)?;
    if let Ok(existing) = fs::metadata(target) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(draft)
}

/// Whether standard output is a pipe.
#[cfg(unix)]
pub fn stdout_is_pipe() -> bool {
    use rustix::fs::{FileType, fstat};
    fstat(io::stdout()).is_ok_and(|stat| FileType::from_raw_mode(stat.st_mode) == FileType::Fifo)
}

/// Whether standard output is a pipe with no reader, which otherwise only a write would show.
#[cfg(unix)]
pub fn stdout_is_closed() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let stdout = io::stdout();
    let mut watched = [PollFd::new(&stdout, PollFlags::OUT)];
    stdout_is_pipe()
        && poll(&mut watched, Some(&Timespec::default())).is_ok()
        && watched[0]
            .revents()
            .intersects(PollFlags::ERR | PollFlags::HUP)
}

/// Elsewhere a pipe is not told from a file.
#[cfg(not(unix))]
pub fn stdout_is_pipe() -> bool {
    false
}

/// Elsewhere a closed pipe shows at the next write.
#[cfg(not(unix))]
pub fn stdout_is_closed() -> bool {
    false
}
