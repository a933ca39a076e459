// R looks for this symbol when it loads the package; calling into Rust keeps the linker from dropping the library.

void R_init_spautocor_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_spautocor(void *dll) {
  register_extendr_panic_hook();
  R_init_spautocor_extendr(dll);
}
