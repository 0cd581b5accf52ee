//! The fuzzer's property on seeded cases, for `make test-asan`.

mod property;

#[test]
fn the_c_interface_agrees_with_the_oracle() {
    for shape in &property::SHAPES {
        let per_mille = if shape.work < 50_000 { 1500 } else { 100 };
        pkm_testkit::for_all(shape, per_mille, property::holds);
    }
}
