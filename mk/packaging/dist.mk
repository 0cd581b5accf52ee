# Installs this build of pkm. README.md says how to link it.
#
#     make install [PREFIX=/usr/local] [LIBDIR=PREFIX/lib] [DESTDIR=] [CLI=no]
#     make uninstall

CLI ?= $(if $(wildcard bin/pkm bin/pkm.exe),yes,no)
export CLI

.PHONY: all install uninstall

all:
	@echo "pkm is already built: run 'make install'."

install uninstall:
	@sh mk/packaging/install.sh $@ .
