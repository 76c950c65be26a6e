import type { CommentsConfig } from "../../config/comments-schema.ts";
import { FORM_HEADER, ID_PATTERN, longest, SENT_ANCHOR, sharedKey } from "./protocol.ts";

/** Text as a string of PHP. */
const quoted = (text = "") => `'${text.replace(/[\\']/g, "\\$&")}'`;

/** The form's script needs no extension beyond those that every PHP has. */
export const phpScript = (config: CommentsConfig): string => String.raw`<?php
// Mails what the comment form posts. webby writes this file from the [comments] table of the site's config.

const MAILBOX = ${quoted(config.address)};
const OWNER = ${quoted(config.owner)};
const ACKNOWLEDGEMENT = ${quoted(config.acknowledgement)};
const SHARED_KEY = ${quoted(sharedKey(config))};
const ACKNOWLEDGEMENTS_A_DAY = 50;

ini_set('display_errors', '0');

function refuse($status, $message) {
    http_response_code($status);
    header('Content-Type: text/html; charset=utf-8');
    exit('<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">'
        . "<title>Comment not sent</title><h1>Comment not sent</h1><p>$message</p>"
        . '<p>Use the back button to return to what you wrote.</p></html>');
}

function field($name, $most, $is_one_line = true) {
    $value = $_POST[$name] ?? '';
    if (!is_string($value) || !preg_match('//u', $value)) refuse(400, "The $name is not UTF-8 text.");
    $value = preg_replace('/\r\n?/', "\n", $value);
    if (preg_match_all('/./su', $value) > $most) refuse(413, "The $name is over $most characters.");
    return $is_one_line ? preg_replace('/\p{Cc}/u', ' ', $value) : $value;
}

// What the reader wrote goes only into the body, encoded.
function send($to, $subject, $body, $headers = []) {
    return mail($to, $subject, chunk_split(base64_encode($body)), implode("\r\n", array_merge([
        'From: ' . MAILBOX,
        'Auto-Submitted: auto-generated',
        'MIME-Version: 1.0',
        'Content-Type: text/plain; charset=utf-8',
        'Content-Transfer-Encoding: base64',
    ], $headers)));
}

// Anyone can type another's address, so each gets one a day, and none is sent if that cannot be recorded.
function may_acknowledge($email) {
    $path = sys_get_temp_dir() . '/webby-' . hash_hmac('sha256', __FILE__, SHARED_KEY);
    umask(0077);
    $file = is_link($path) ? false : fopen($path, 'c+');
    if (!$file || !flock($file, LOCK_EX)) return false;
    $sent = array_filter((array) json_decode(stream_get_contents($file), true), function ($time) {
        return $time > time() - 86400;
    });
    $who = hash_hmac('sha256', preg_replace('/\+[^@]*/', '', strtolower($email)), SHARED_KEY);
    if (isset($sent[$who]) || count($sent) >= ACKNOWLEDGEMENTS_A_DAY) return false;
    $sent[$who] = time();
    return ftruncate($file, 0) && rewind($file) && fwrite($file, json_encode($sent));
}

// Encoded and starting with a dot, the address cannot name another site.
function go_back($path) {
    $encoded = implode('/', array_map('rawurlencode', explode('/', ltrim($path, '/'))));
    header("Location: ./$encoded#${SENT_ANCHOR}", true, 303);
    exit;
}

if ($_SERVER['REQUEST_METHOD'] !== 'POST') {
    header('Allow: POST');
    refuse(405, 'This address only takes comments from the form on a page.');
}
if ((int) ($_SERVER['CONTENT_LENGTH'] ?? 0) > 200000) refuse(413, 'The comment is too long.');

$page = field('page', 1000);
$back = field('back', 1000);
if (!hash_equals(substr(hash_hmac('sha256', "$page\n$back", SHARED_KEY), 0, 32), field('key', 100))) {
    refuse(403, 'The form is out of date. Copy your comment, reload the page and send it again.');
}
// People never see this field. A robot that fills it in is left to think that it succeeded.
if (($_POST['topic'] ?? '') !== '') go_back($back);

$name = trim(field('name', ${longest.name}));
$website = trim(field('website', ${longest.website}));
$email = trim(field('email', ${longest.email}));
$parent = field('parent', 64);
$text = trim(field('text', ${longest.text}, false));
if ($name === '' || $text === '') refuse(400, 'A name and a comment are both needed.');
if (!preg_match('/^(${ID_PATTERN})?$/D', $parent)) refuse(400, 'There is no such comment to reply to.');
if (!preg_match('/^(\w[\w.+\'=-]*@[a-z\d-]+(\.[a-z\d-]+)+)?$/iD', $email)) {
    refuse(400, 'The e-mail address is not one that mail can be sent to. You can leave it out.');
}

$head = "Page: $page\nName: $name\n"
    . ($website === '' ? '' : "Website: $website\n")
    . ($parent === '' ? '' : "Reply to: $parent\n");
// A comment that is sent twice in a day has one id, and so is stored once.
$id = hash_hmac('sha256', gmdate('Y-m-d') . $head . $text, SHARED_KEY) . strrchr(MAILBOX, '@');
if (!send(MAILBOX, 'New comment', "$head\n$text\n", ["Message-ID: <$id>", '${FORM_HEADER}: 1'])) {
    refuse(500, 'This site cannot send mail just now. Please try again later.');
}
if (OWNER !== '' && strcasecmp(OWNER, MAILBOX) !== 0) {
    send(OWNER, 'New comment on your site', $head . ($email === '' ? '' : "E-mail: $email\n") . "\n$text\n");
}
if (ACKNOWLEDGEMENT !== '' && $email !== '' && may_acknowledge($email)) {
    send($email, 'Your comment was received', ACKNOWLEDGEMENT);
}
go_back($back);
`;
