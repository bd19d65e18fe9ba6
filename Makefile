# Everything that is built goes under .build, including an R library for the package itself.
SHELL := /bin/bash
.SHELLFLAGS := -e -o pipefail -c
BUILD := $(CURDIR)/.build
export PATH := $(BUILD)/tools/bin:$(PATH):$(HOME)/.cargo/bin
export CARGO_TARGET_DIR := $(BUILD)/cargo
export R_LIBS := $(BUILD)/library$(if $(R_LIBS),:$(R_LIBS))
CARGO_ALL := --manifest-path src/rust/Cargo.toml --workspace --locked
FUZZER := --manifest-path tools/dev/fuzz/Cargo.toml

.PHONY: demo install test format lint check dist bench accuracy audit fuzz docs site clean
.PHONY: lint-rust lint-r check-git check-current check-platforms check-slurm check-memory

demo: install
	@Rscript -e 'library(selinf); hits <- discover(prostate, alpha = 0.1); print(hits); cat("\n"); print(confint(hits))'

install:
	@tools/dev/setup.sh run
	@mkdir -p "$(BUILD)/library"
	@echo "Building selinf ..."
	@DEBUG= R CMD INSTALL --library="$(BUILD)/library" . > "$(BUILD)/install.log" 2>&1 || { cat "$(BUILD)/install.log"; exit 1; }

test: install
	@tools/dev/setup.sh test
	cargo test --manifest-path src/rust/Cargo.toml --package selinf-core --locked | tee "$(BUILD)/rust-tests.log"
	Rscript tools/dev/test.R "$(BUILD)"

format:
	@tools/dev/setup.sh develop
	air format .
	cargo fmt --manifest-path src/rust/Cargo.toml --all
	cargo fmt $(FUZZER)

lint: lint-rust lint-r

lint-rust:
	@tools/dev/setup.sh develop
	cargo fmt --manifest-path src/rust/Cargo.toml --all --check
	cargo clippy $(CARGO_ALL) --all-targets -- --deny warnings
	cargo fmt $(FUZZER) --check
	cargo clippy $(FUZZER) --locked -- --deny warnings
	cargo check $(CARGO_ALL)

lint-r: install
	@tools/dev/setup.sh develop
	air format --check .
	Rscript tools/dev/lint.R
	Rscript tools/dev/architecture.R

dist:
	@tools/dev/setup.sh run test develop
	tools/dev/dist.sh "$(BUILD)"

check: dist
	tools/dev/check.sh "$(BUILD)"

check-git:
	@tools/dev/setup.sh run develop
	@mkdir -p "$(BUILD)"
	tools/dev/check-git.sh "$(BUILD)"

check-current: dist
	tools/dev/in-debian-13.sh tools/dev/check-current.sh

check-platforms: dist
	tools/dev/check-platforms.sh

check-slurm: install
	@tools/dev/setup.sh slurm
	tools/dev/slurm.sh

LAZY_TESTS := testthat::test_dir("tests/testthat", "lazy-columns", package = "selinf", load_package = "installed")

check-memory: install
	@tools/dev/setup.sh test memory
	R --debugger=valgrind --debugger-args="--quiet --error-exitcode=1" --no-echo --vanilla -e '$(LAZY_TESTS)'
	SELINF_TORTURE=true R_ENABLE_JIT=0 Rscript -e '$(LAZY_TESTS)'

bench: install
	@tools/dev/setup.sh test bench
	PYTHONPATH="$(BUILD)/tools/python" Rscript bench/run.R $(JOBS)

accuracy: install
	@tools/dev/setup.sh test bench
	Rscript bench/effects.R
	Rscript bench/power.R
	Rscript bench/report.R

audit: install
	@tools/dev/setup.sh test
	Rscript tools/dev/audit/run.R $(SIZE) $(PART)

fuzz:
	tools/dev/fuzz/run.sh "$(BUILD)" $(or $(SECONDS),600)

docs: install
	@tools/dev/setup.sh develop
	Rscript tools/dev/wrappers.R
	Rscript tools/dev/document.R
	Rscript tools/dev/licences.R > inst/AUTHORS

site: install
	@tools/dev/setup.sh test site
	Rscript -e 'options(pkgdown.internet = FALSE)' \
	  -e 'pkgdown::build_site(install = FALSE, new_process = FALSE, preview = FALSE)'

clean:
	rm -rf "$(BUILD)" src/*.o src/*.so src/Makevars
