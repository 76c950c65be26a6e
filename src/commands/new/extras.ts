// Files that a new project gets beside its starter's. They are text here, as npm leaves some dot files out of a package.

export const SCHEMA = "site.schema.json";

export const GITIGNORE = "/webby/\n/.webby/\n";

export const dockerFiles = {
  Dockerfile: `# Serves the built site:
#   webby check && webby build && docker build -t site . && docker run --rm -p 8080:80 site
FROM nginx:stable-alpine
COPY nginx.conf /etc/nginx/conf.d/default.conf
COPY webby/ /srv/site/
`,
  ".dockerignore": "*\n!nginx.conf\n!webby\n",
  "nginx.conf": String.raw`# Outside the server block, these add to nginx's own types. Inside it, they would replace them.
types {
    application/epub+zip epub;
    application/gpx+xml gpx;
    application/json map;
    application/manifest+json webmanifest;
    application/toml toml;
    application/xslt+xml xslt;
    application/yaml yaml yml;
    audio/aac aac;
    audio/flac flac;
    audio/ogg oga opus;
    audio/wav wav;
    font/otf otf;
    font/ttf ttf;
    image/apng apng;
    image/jxl jxl;
    model/gltf+json gltf;
    model/gltf-binary glb;
    text/calendar ics;
    text/csv csv;
    text/javascript mjs cjs;
    text/markdown md;
    text/vcard vcf;
    text/vtt vtt;
    text/xml xsl;
    video/ogg ogv;
}

# A folder such as /fr/ may have its own page for missing files.
map $uri $top_folder {
    ~^(/[^/]+)/ $1;
}

server {
    listen 80;
    root /srv/site;
    charset utf-8;

    # A redirect must not name the container's port, which is not the one that readers use.
    absolute_redirect off;

    # Send the .gz files that precompress writes.
    gzip_static on;
    gzip_vary on;

    index index.html index.htm index.xhtml;
    error_page 404 @missing;

    location @missing {
        try_files $top_folder/404.html /404.html =404;
    }

    location / {
        try_files $uri $uri.html $uri.htm $uri/ =404;
        # A folder with no index is no page either.
        error_page 403 404 =404 @missing;
    }

    # These names change whenever their content does.
    location ~ "/assets/[^/]+\.[0-9a-f]{10}\.\w+$" {
        add_header Cache-Control "public, max-age=31536000, immutable";
        location ~* \.svgz$ {
            add_header Cache-Control "public, max-age=31536000, immutable";
            add_header Content-Encoding gzip;
        }
    }

    location ~* \.svgz$ {
        add_header Content-Encoding gzip;
    }

    # There is no PHP here, and the comment script's text holds its key. An alias such as /tea.php is a folder.
    location ~ \.php$ {
        try_files $uri/ =404;
    }
}
`,
};

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

const task = (command: string) => ({
  label: `webby ${command}`,
  type: "shell",
  command: `webby ${command}`,
  problemMatcher: [],
});

export const vscodeFiles = {
  ".vscode/settings.json": json({
    "files.exclude": { ".webby": true },
    "files.readonlyInclude": { "webby/**": true },
    "search.exclude": { webby: true, [SCHEMA]: true },
  }),
  // This extension reads the config's #:schema line.
  ".vscode/extensions.json": json({ recommendations: ["tamasfe.even-better-toml"] }),
  ".vscode/tasks.json": json({
    version: "2.0.0",
    tasks: [{ ...task("build"), group: { kind: "build", isDefault: true } }, task("serve"), task("check")],
  }),
};
