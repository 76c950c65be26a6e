// highlight.js learns a language's aliases only by loading it, and loading them all is slow.
// A test checks this list against the library.
const list = `
  1c abnf accesslog actionscript|as ada angelscript|asc apache|apacheconf applescript|osascript arcade arduino|ino
  armasm|arm xml|html|xhtml|rss|atom|xjb|xsd|xsl|plist|wsf|svg asciidoc|adoc aspectj autohotkey|ahk autoit avrasm awk
  axapta|x++ bash|sh|zsh basic bnf brainfuck|bf c|h cal capnproto|capnp ceylon clean|icl|dcl clojure|clj|edn
  clojure-repl cmake|cmake.in coffeescript|coffee|cson|iced coq cos|cls cpp|cc|c++|h++|hpp|hh|hxx|cxx crmsh|crm|pcmk
  crystal|cr csharp|cs|c# csp css d markdown|md|mkdown|mkd dart delphi|dpr|dfm|pas|pascal diff|patch django|jinja
  dns|bind|zone dockerfile|docker dos|bat|batch|cmd dsconfig dts dust|dst ebnf elixir|ex|exs elm
  ruby|rb|gemspec|podspec|thor|irb erb erlang-repl erlang|erl excel|xlsx|xls fix flix fortran|f90|f95
  freedesktop|desktop|systemd fsharp|fs|f# gams|gms gauss|gss gcode|nc gherkin|feature glsl gml go|golang golo gradle
  graphql|gql groovy haml handlebars|hbs|html.hbs|html.handlebars|htmlbars haskell|hs haxe|hx hsp http|https hy|hylang
  inform7|i7 ini|toml irpf90 isbl java|jsp javascript|js|jsx|mjs|cjs jboss-cli|wildfly-cli json|jsonc|json5 julia
  julia-repl|jldoctest kotlin|kt|kts|ktm|ktx lasso|lassoscript latex|tex ldif leaf less lisp livecodeserver
  livescript|ls llvm lsl lua|pluto makefile|mk|mak|make mathematica|mma|wl matlab maxima mel mercury|m|moo
  mipsasm|mips mizar perl|pl|pm mojolicious monkey moonscript|moon n1ql nestedtext|nt nginx|nginxconf nim nix|nixos
  node-repl nsis objectivec|mm|objc|obj-c|obj-c++|objective-c++ ocaml openscad|scad oxygene parser3 pf|pf.conf
  pgsql|postgres|postgresql php php-template plaintext|text|txt pony powershell|pwsh|ps|ps1 processing|pde profile
  prolog properties protobuf|proto puppet|pp purebasic|pb|pbi python|py|gyp|ipython python-repl|pycon q|k|kdb qml|qt r
  reasonml|re rib roboconf|graph|instances routeros|mikrotik rsl ruleslanguage rust|rs sas scala scheme|scm scilab|sci
  scss shell|console|shellsession smali smalltalk|st sml|ml sqf sql stan|stanfuncs stata|do|ado step21|p21|step|stp
  stylus|styl subunit swift taggerscript yaml|yml tap tcl|tk thrift tp twig|craftcms typescript|ts|tsx|mts|cts vala
  vbnet|vb vbscript|vbs vbscript-html verilog|v|sv|svh vhdl vim wasm wren x86asm xl|tao xquery|xpath|xq|xqm zephir|zep
`;

/** The highlight.js module for each name that a code fence may give. */
export const languageModules: ReadonlyMap<string, string> = new Map(
  list
    .trim()
    .split(/\s+/)
    .flatMap((entry) => {
      const [module = "", ...aliases] = entry.split("|");
      return [module, ...aliases].map((name) => [name, module]);
    }),
);
