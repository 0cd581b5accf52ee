//! Drives the C interface against the oracle. The input spells out the generator's choices.
#![no_main]

mod property;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let dice = &mut pkm_testkit::Dice::scripted(bytes);
    let case = dice.pick(&property::SHAPES).draw(dice);
    if let Err(fault) = property::holds(&case, dice) {
        panic!("{fault}\n{case}");
    }
});
