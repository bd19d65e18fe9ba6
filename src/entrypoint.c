// R looks for this symbol. Calling Rust from it keeps the linker from dropping the static library.

void R_init_selinf_extendr(void *dll);
void register_extendr_panic_hook(void);
void selinf_register_classes(void *dll);

void R_init_selinf(void *dll) {
    register_extendr_panic_hook();
    R_init_selinf_extendr(dll);
    selinf_register_classes(dll);
}
