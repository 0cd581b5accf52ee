//! The functions of `pkm.h`.

use std::ffi::{c_char, c_int, c_void};

use super::types::{
    Cursor, Match, Model, OnUnknown, Options, Query, Record, RecordMatch, Seq, USE_GAMMA,
    USE_WILDCARD,
};

pub type Status = i32;
pub const OK: Status = 0;
pub const STOPPED: Status = 1;
pub const ERR_UNSUPPORTED: Status = -16;

pub type Reporter = extern "C" fn(User, &Match) -> c_int;
type User = *mut c_void;
type Searcher = *const c_void;
type Stream = *mut c_void;

macro_rules! api {
    ($($name:ident($($parameter:ty),*) -> $result:ty;)*) => {
        /// The functions of one copy of the library.
        pub struct Api {
            $(pub $name: unsafe extern "C" fn($($parameter),*) -> $result,)*
        }

        impl Api {
            /// The copy that is linked into this program.
            pub const LINKED: Self = {
                unsafe extern "C" {
                    $(fn $name($(_: $parameter),*) -> $result;)*
                }
                Self { $($name),* }
            };

            /// The shared library at `path`, which is never unloaded.
            ///
            /// # Safety
            /// It must be pkm.
            pub unsafe fn load(path: &std::path::Path) -> Result<Self, libloading::Error> {
                // SAFETY: pkm runs no code when it is loaded, and the signatures are the header's.
                unsafe {
                    let library = Box::leak(Box::new(libloading::Library::new(path.as_os_str())?));
                    Ok(Self { $($name: *library.get(stringify!($name).as_bytes())?,)* })
                }
            }
        }
    };
}

api! {
    pkm_version() -> *const c_char;
    pkm_status_message(Status) -> *const c_char;
    pkm_pack(*const u32, usize, u32, u32, *mut u8, usize, *mut usize) -> Status;
    pkm_unpack(&Seq, *mut u32, usize) -> Status;
    pkm_dna_pack(*const u8, usize, u32, *mut u8, usize, *mut u8, usize, *mut usize) -> Status;
    pkm_dna_classes(*const u8, usize, u32, *mut u8, usize, *mut usize) -> Status;
    pkm_search_mismatches(&Seq, &Seq, u32, Reporter, User) -> Status;
    pkm_search_wildcards(&Seq, &Seq, u32, u32, Reporter, User) -> Status;
    pkm_search_delta(&Seq, &Seq, u32, u32, Reporter, User) -> Status;
    pkm_search_delta_gamma(&Seq, &Seq, u32, u32, u64, Reporter, User) -> Status;
    pkm_search_less_than(&Seq, &Seq, u32, Reporter, User) -> Status;
    pkm_searcher_size(*const Query, usize, &Options, &mut usize) -> Status;
    pkm_searcher_init(*mut u64, usize, *const Query, usize, &Options, &mut Searcher) -> Status;
    pkm_searcher_backend(Searcher, &mut u32) -> Status;
    pkm_searcher_algorithm(Searcher, usize, &mut *const c_char) -> Status;
    pkm_search_all(Searcher, &Seq, Reporter, User) -> Status;
    pkm_search_count(Searcher, &Seq, &mut u64) -> Status;
    pkm_search_collect(Searcher, &Seq, &mut Cursor, *mut Match, usize, &mut usize) -> Status;
    pkm_search_best(Searcher, &Seq, &mut Match, &mut usize) -> Status;
    pkm_search_best_and_rival(Searcher, &Seq, *const u32, &mut [Match; 2], &mut usize) -> Status;
    pkm_search_records(
        Searcher, &Seq, *const Record, usize, &mut Cursor, *mut RecordMatch, usize, &mut usize
    ) -> Status;
    pkm_stream_size(Searcher, &mut usize) -> Status;
    pkm_stream_init(*mut u64, usize, Searcher, &mut Stream) -> Status;
    pkm_stream_reset(Stream) -> Status;
    pkm_search_stream(Stream, &Seq, Reporter, User) -> Status;
}

impl Api {
    /// Whether the back end and algorithm that `options` force can serve `query`.
    pub fn serves(&self, query: &Query, options: Options) -> bool {
        // SAFETY: there is one query, which borrows what it points to.
        unsafe { (self.pkm_searcher_size)(query, 1, &options, &mut 0) != ERR_UNSUPPORTED }
    }

    /// Searches with the one-call function that can express `query`, if there is one.
    ///
    /// # Safety
    /// `report` must be safe to call with `user`.
    #[inline]
    pub unsafe fn search_once(
        &self,
        text: &Seq,
        query: &Query,
        report: Reporter,
        user: User,
    ) -> Option<Status> {
        let &Query { ref pattern, k, wildcard, delta, gamma, .. } = query;
        let has_rule = query.on_unknown != OnUnknown::Mismatch && !text.unknown.is_null();
        if has_rule || !query.strict.is_null() || !query.deltas.is_null() {
            return None;
        }
        // SAFETY: this function's contract, and the views borrow what they point to.
        Some(unsafe {
            match (query.model, query.flags) {
                (Model::Equal, 0) => (self.pkm_search_mismatches)(text, pattern, k, report, user),
                (Model::Equal, USE_WILDCARD) => {
                    (self.pkm_search_wildcards)(text, pattern, k, wildcard, report, user)
                }
                (Model::Delta, 0) => (self.pkm_search_delta)(text, pattern, k, delta, report, user),
                (Model::Delta, USE_GAMMA) => {
                    (self.pkm_search_delta_gamma)(text, pattern, k, delta, gamma, report, user)
                }
                (Model::LessThan, 0) => (self.pkm_search_less_than)(text, pattern, k, report, user),
                _ => return None,
            }
        })
    }
}
