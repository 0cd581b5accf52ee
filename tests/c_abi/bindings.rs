//! The parts of `pkm.h` that the driver calls, written from the header as a user's binding would be.

use std::ffi::{c_int, c_void};

pub const OK: i32 = 0;
pub const STOPPED: i32 = 1;
pub const ERR_UNSUPPORTED: i32 = -16;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Seq {
    pub data: *const u8,
    pub len: u64,
    pub offset: u64,
    pub bits: u32,
    pub flags: u32,
    pub unknown: *const u8,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Match {
    pub position: u64,
    pub distance: u64,
    pub mismatches: u32,
    pub pattern: u32,
}

#[repr(C)]
pub struct Query {
    pub size: u32,
    pub model: u32,
    pub pattern: Seq,
    pub k: u32,
    pub flags: u32,
    pub wildcard: u32,
    pub on_unknown: u32,
    pub delta: u32,
    pub gamma: u64,
    pub deltas: *const u32,
    pub classes: *const u8,
    pub strict: *const u8,
}

#[derive(Debug)]
#[repr(C)]
pub struct Options {
    pub size: u32,
    pub backend: u32,
    pub algorithm: u32,
}

#[repr(C)]
pub struct Cursor {
    pub position: u64,
    pub pattern: u32,
}

pub type Reporter = unsafe extern "C" fn(*mut c_void, &Match) -> c_int;
pub type Handle = *mut c_void;
type User = *mut c_void;

macro_rules! api {
    ($($name:ident($($argument:ty),*);)*) => {
        /// The functions of one copy of the library.
        pub struct Api {
            $(pub $name: unsafe extern "C" fn($($argument),*) -> i32,)*
        }

        #[allow(dead_code, reason = "a program uses one of the two")]
        impl Api {
            /// The copy that is linked into this program.
            pub const LINKED: Self = {
                unsafe extern "C" {
                    $(fn $name($(_: $argument),*) -> i32;)*
                }
                Self { $($name),* }
            };

            /// # Safety
            /// `address` must give that of the function of pkm with this name.
            pub unsafe fn loaded(address: impl Fn(&str) -> *const c_void) -> Self {
                // SAFETY: this function's contract, and the signatures are the header's.
                Self { $($name: unsafe { *(&address(stringify!($name)) as *const *const c_void).cast() }),* }
            }
        }
    };
}

api! {
    pkm_search_mismatches(&Seq, &Seq, u32, Reporter, User);
    pkm_search_wildcards(&Seq, &Seq, u32, u32, Reporter, User);
    pkm_search_delta(&Seq, &Seq, u32, u32, Reporter, User);
    pkm_search_delta_gamma(&Seq, &Seq, u32, u32, u64, Reporter, User);
    pkm_search_less_than(&Seq, &Seq, u32, Reporter, User);
    pkm_searcher_size(*const Query, usize, &Options, &mut usize);
    pkm_searcher_init(*mut u8, usize, *const Query, usize, &Options, &mut Handle);
    pkm_search_all(Handle, &Seq, Reporter, User);
    pkm_search_count(Handle, &Seq, &mut u64);
    pkm_search_collect(Handle, &Seq, &mut Cursor, *mut Match, usize, &mut usize);
    pkm_search_best(Handle, &Seq, &mut Match, &mut usize);
    pkm_stream_size(Handle, &mut usize);
    pkm_stream_init(*mut u8, usize, Handle, &mut Handle);
    pkm_stream_reset(Handle);
    pkm_search_stream(Handle, &Seq, Reporter, User);
    pkm_pack(*const u32, usize, u32, u32, *mut u8, usize, *mut usize);
    pkm_unpack(&Seq, *mut u32, usize);
}
