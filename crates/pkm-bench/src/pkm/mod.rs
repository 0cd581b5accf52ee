//! libpkm, loaded at run time and called through its C interface.
//!
//! So what is timed is the very library that `cargo build --release` gives users, whatever flags
//! this program and its peers were compiled with.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, ensure};
pub use pkm_testkit::Algorithm;
use pkm_testkit::c::{Api, Cursor, OK, Reporter, STOPPED, Status};
pub use pkm_testkit::c::{Backend, Format, Match, OnUnknown, Options, Query, Seq, class_size};

pub struct Library(Api);

/// Calls a function that returns a status, and turns an error into its message.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr),*)) => {
        // SAFETY: each pointer comes with the length of its slice, or from a `Seq`, `Query` or
        // `Searcher`, which borrow or own what they point to.
        match unsafe { ($library.0.$name)($($argument),*) } {
            status if status >= 0 => anyhow::Ok(status),
            status => Err(anyhow::anyhow!("{}: {}", stringify!($name), $library.message(status))),
        }
    };
}

/// A closure as a reporter and its `user` pointer, valid while the closure is borrowed.
fn reporter<F: FnMut(&Match)>(report: &mut F) -> (Reporter, *mut c_void) {
    extern "C" fn forward<F: FnMut(&Match)>(user: *mut c_void, hit: &Match) -> c_int {
        // SAFETY: `user` is the `&mut F` below, which nothing else uses during a search.
        unsafe { (*user.cast::<F>())(hit) };
        0
    }
    (forward::<F>, std::ptr::from_mut(report).cast())
}

impl Library {
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: the user names a build of pkm.
        let api = unsafe { Api::load(path) };
        api.map(Self).with_context(|| format!("cannot load {}", path.display()))
    }

    pub fn version(&self) -> String {
        // SAFETY: the string is static and never NULL.
        unsafe { CStr::from_ptr((self.0.pkm_version)()) }.to_string_lossy().into_owned()
    }

    fn message(&self, status: Status) -> String {
        // SAFETY: the string is static and never NULL.
        unsafe { CStr::from_ptr((self.0.pkm_status_message)(status)) }
            .to_string_lossy()
            .into_owned()
    }

    pub fn pack(&self, format: Format, values: &[u32], data: &mut [u8]) -> Result<()> {
        let Format { bits, flags } = format;
        let (out, size) = (data.as_mut_ptr(), data.len());
        call!(self, pkm_pack(values.as_ptr(), values.len(), bits, flags, out, size, null_mut()))?;
        Ok(())
    }

    pub fn unpack(&self, seq: &Seq) -> Result<Vec<u32>> {
        let mut values = vec![0; seq.len()];
        self.unpack_into(seq, &mut values)?;
        Ok(values)
    }

    pub fn unpack_into(&self, seq: &Seq, values: &mut [u32]) -> Result<()> {
        call!(self, pkm_unpack(seq, values.as_mut_ptr(), values.len()))?;
        Ok(())
    }

    pub fn pack_dna(&self, letters: &[u8], data: &mut [u8], mask: Option<&mut [u8]>) -> Result<()> {
        let (mask, mask_size) =
            mask.map_or((null_mut(), 0), |mask| (mask.as_mut_ptr(), mask.len()));
        let (len, out, size) = (letters.len(), data.as_mut_ptr(), data.len());
        call!(
            self,
            pkm_dna_pack(letters.as_ptr(), len, 0, out, size, mask, mask_size, null_mut())
        )?;
        Ok(())
    }

    pub fn dna_classes(&self, iupac: &[u8]) -> Result<Vec<u8>> {
        let len = iupac.len();
        let mut classes = vec![0; len];
        call!(
            self,
            pkm_dna_classes(iupac.as_ptr(), len, 0, classes.as_mut_ptr(), len, null_mut())
        )?;
        Ok(classes)
    }

    /// Counts matches with the one-call function of the query's model.
    pub fn search_once(&self, text: &Seq, query: &Query) -> Result<u64> {
        let mut count = 0;
        let mut tally = |_: &Match| count += 1;
        let (report, user) = reporter(&mut tally);
        // SAFETY: `tally` is still borrowed.
        let status = unsafe { self.0.search_once(text, query, report, user) };
        let status = status.context("no one-call function can express this query")?;
        ensure!(status == OK, "one call: {}", self.message(status));
        Ok(count)
    }

    /// Whether the back end and algorithm that `options` force can serve `query`.
    pub fn serves(&self, query: &Query, options: Options) -> bool {
        self.0.serves(query, options)
    }

    pub fn compile(&self, queries: &[Query], options: Options) -> Result<Searcher<'_>> {
        let (queries, count) = (queries.as_ptr(), queries.len());
        let (mut size, mut handle) = (0, null());
        call!(self, pkm_searcher_size(queries, count, &options, &mut size))?;
        let mut memory = vec![0; size.div_ceil(8)];
        let start = memory.as_mut_ptr();
        call!(self, pkm_searcher_init(start, size, queries, count, &options, &mut handle))?;
        Ok(Searcher { library: self, handle, memory })
    }
}

/// A `pkm_searcher` and its memory. Each way to search returns the number of matches.
pub struct Searcher<'l> {
    library: &'l Library,
    handle: *const c_void,
    memory: Vec<u64>,
}

impl Searcher<'_> {
    pub fn bytes(&self) -> usize {
        size_of_val(self.memory.as_slice())
    }

    pub fn backend(&self) -> Result<Backend> {
        let mut code = 0;
        call!(self.library, pkm_searcher_backend(self.handle, &mut code))?;
        Backend::FORCED.into_iter().find(|&known| known as u32 == code).context("unknown back end")
    }

    /// The name of the method that serves the first query.
    pub fn method(&self) -> Result<String> {
        let mut name = null();
        call!(self.library, pkm_searcher_algorithm(self.handle, 0, &mut name))?;
        // SAFETY: the call succeeded, so `name` is a static string.
        Ok(unsafe { CStr::from_ptr(name) }.to_string_lossy().into_owned())
    }

    pub fn for_each(&self, text: &Seq, mut each: impl FnMut(&Match)) -> Result<()> {
        let (report, user) = reporter(&mut each);
        call!(self.library, pkm_search_all(self.handle, text, report, user))?;
        Ok(())
    }

    pub fn search_all(&self, text: &Seq) -> Result<u64> {
        let mut count = 0;
        self.for_each(text, |_| count += 1)?;
        Ok(count)
    }

    pub fn count(&self, text: &Seq) -> Result<u64> {
        let mut count = 0;
        call!(self.library, pkm_search_count(self.handle, text, &mut count))?;
        Ok(count)
    }

    pub fn collect(&self, text: &Seq, matches: &mut [Match]) -> Result<u64> {
        let (out, room) = (matches.as_mut_ptr(), matches.len());
        let (mut cursor, mut found, mut count) = (Cursor::default(), 0, 0);
        loop {
            let status = call!(
                self.library,
                pkm_search_collect(self.handle, text, &mut cursor, out, room, &mut found)
            )?;
            count += found as u64;
            if status != STOPPED {
                return Ok(count);
            }
        }
    }

    pub fn stream<'a>(&self, chunks: impl Iterator<Item = Seq<'a>>) -> Result<u64> {
        let (mut size, mut stream, mut count) = (0, null_mut(), 0);
        call!(self.library, pkm_stream_size(self.handle, &mut size))?;
        let mut memory = vec![0; size.div_ceil(8)];
        call!(self.library, pkm_stream_init(memory.as_mut_ptr(), size, self.handle, &mut stream))?;
        let mut tally = |_: &Match| count += 1;
        let (report, user) = reporter(&mut tally);
        for chunk in chunks {
            call!(self.library, pkm_search_stream(stream, &chunk, report, user))?;
        }
        Ok(count)
    }
}
