# make demo                             finds a primer in phage lambda
# make demo ARGS='my.fa GAYTACA 1'      takes a file, a pattern and k

.PHONY: demo

demo: release
	$(CC) -std=c99 -O2 $(CFLAGS) -Iinclude examples/primer.c $(RELEASE)/libpkm.a \
	  $(LDFLAGS) -o $(RELEASE)/primer
	$(RELEASE)/primer $(ARGS)
