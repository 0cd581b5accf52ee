# The JavaScript package and the page that uses it: see docs/web.md.
WASM_TARGET := wasm32-unknown-unknown
SITE := $(TARGET_DIR)/web
PORT ?= 8000

.PHONY: wasm js web web-serve test-web

wasm:
	$(MAKE) stage TARGET=$(WASM_TARGET)
	cp $(TARGET_DIR)/stage/$(WASM_TARGET)/lib/pkm.wasm bindings/js/pkm/

bindings/js/node_modules: bindings/js/package-lock.json
	cd bindings/js && npm ci --no-audit --no-fund
	touch $@

js: wasm bindings/js/node_modules
	mkdir -p $(TARGET_DIR)/dist
	cd bindings/js && npm pack --silent --pack-destination '$(abspath $(TARGET_DIR))/dist'

web: wasm
	rm -rf $(SITE)
	mkdir -p $(SITE)
	cp -R examples/web/* examples/data/lambda.fa bindings/js/pkm $(SITE)

web-serve: web
	python3 -m http.server --bind 127.0.0.1 --directory $(SITE) $(PORT)

test-web: web bindings/js/node_modules
	PKM_SITE='$(abspath $(SITE))' node --test --test-reporter=spec bindings/js/tests/*.test.js
