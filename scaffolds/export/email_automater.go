// Package emails renders mail from templates that were designed in React Email.
package emails

import (
	"fmt"
	"html"
	htmltemplate "html/template"
	"math"
	"net/url"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	texttemplate "text/template"
	"unicode/utf16"
)

// Message is a rendered mail.
type Message struct {
	Subject string
	HTML    string
	Text    string
}

// MissingPropsError names the required props that were left empty.
type MissingPropsError struct {
	Template string
	Props    []string
}

func (e *MissingPropsError) Error() string {
	return fmt.Sprintf("the template %q needs %s", e.Template, strings.Join(e.Props, ", "))
}

// Number gives a value for a prop that is not the same left out as zero.
func Number(value float64) *float64 { return &value }

// Bool gives a value for a prop that is not the same left out as false.
func Bool(value bool) *bool { return &value }

type mailTemplate struct {
	name     string
	required []string
	subject  *texttemplate.Template
	html     *htmltemplate.Template
	text     *texttemplate.Template
	err      error
}

func parseMail(name, left, right, subject, body, text string, required ...string) *mailTemplate {
	t := &mailTemplate{name: name, required: required}
	t.subject, t.err = texttemplate.New(name+".subject").Delims(left, right).Funcs(mailFuncs).Parse(subject)
	if t.err == nil {
		t.html, t.err = htmltemplate.New(name+".html").Delims(left, right).Funcs(mailFuncs).Parse(body)
	}
	if t.err == nil {
		t.text, t.err = texttemplate.New(name+".txt").Delims(left, right).Funcs(mailFuncs).Parse(text)
	}
	return t
}

func (t *mailTemplate) render(props interface{}) (Message, error) {
	if t.err != nil {
		return Message{}, t.err
	}
	var missing []string
	for _, field := range t.required {
		if reflect.ValueOf(props).FieldByName(field).IsZero() {
			missing = append(missing, field)
		}
	}
	if len(missing) > 0 {
		return Message{}, &MissingPropsError{Template: t.name, Props: missing}
	}
	var subject, body, text strings.Builder
	if err := t.subject.Execute(&subject, props); err != nil {
		return Message{}, err
	}
	if err := t.html.Execute(&body, props); err != nil {
		return Message{}, err
	}
	if err := t.text.Execute(&text, props); err != nil {
		return Message{}, err
	}
	// A line break in a subject could start a new header.
	oneLine := strings.TrimSpace(mailControls.ReplaceAllString(subject.String(), " "))
	return Message{Subject: oneLine, HTML: body.String(), Text: text.String()}, nil
}

var (
	mailControls = regexp.MustCompile(`[\p{Cc}\x{2028}\x{2029}]+`)
	mailScript   = regexp.MustCompile(`(?i)^ *(java|vb)script:`)
	mailEntity   = regexp.MustCompile(`&[#\w]*;?|[<>"]`)
	mailCSSBreak = regexp.MustCompile(`[;{}<>\\]|/\*`)
	mailURIMarks = strings.NewReplacer("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*")
)

var mailFuncs = map[string]interface{}{
	// html/template strips comments, and Outlook needs its conditional ones.
	"raw":     func(markup string) htmltemplate.HTML { return htmltemplate.HTML(markup) },
	"address": mailAddress,
	"css":     mailCSS,
	"preview": mailPreview,
	"number":  mailNumber,
	"encode":  func(text string) string { return mailURIMarks.Replace(url.QueryEscape(text)) },
	"length":  func(text string) int { return len(utf16.Encode([]rune(text))) },
	"defined": func(list interface{}) bool { return !reflect.ValueOf(list).IsNil() },
	"value":   mailValue,
	"float":   func(n int) float64 { return float64(n) },
	"add":     func(a, b float64) float64 { return a + b },
	"sub":     func(a, b float64) float64 { return a - b },
	"mul":     func(a, b float64) float64 { return a * b },
	"div":     func(a, b float64) float64 { return a / b },
	"mod":     math.Mod,
}

// mailAddress writes an attribute such as href. html/template would refuse a tel: link, and encode others anew.
func mailAddress(name string, pieces ...string) htmltemplate.HTMLAttr {
	address := strings.Join(pieces, "")
	if mailScript.MatchString(mailControls.ReplaceAllString(address, "")) {
		address = "#"
	}
	escaped := mailEntity.ReplaceAllStringFunc(address, func(text string) string {
		// Click trackers often fail to decode &amp;, so an & that starts no entity stays.
		if text[0] == '&' && html.UnescapeString(text) == text {
			return text
		}
		return html.EscapeString(text)
	})
	return htmltemplate.HTMLAttr(name + `="` + escaped + `"`)
}

// mailCSS lets through a value such as rgb(1,2,3), less whatever could end its declaration.
func mailCSS(value string) htmltemplate.CSS {
	return htmltemplate.CSS(mailCSSBreak.ReplaceAllString(value, " "))
}

// mailPreview cuts an inbox's preview at a length, counted as JavaScript does.
func mailPreview(limit int, pieces ...string) string {
	units := utf16.Encode([]rune(strings.Join(pieces, "")))
	if len(units) <= limit {
		return string(utf16.Decode(units))
	}
	return strings.TrimSuffix(string(utf16.Decode(units[:limit])), "\uFFFD")
}

// mailNumber writes a million as 1000000, where a template would write 1e+06.
func mailNumber(n float64) string {
	if n == 0 {
		return "0"
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

// mailValue gives what a pointer points to, or the zero value for nil.
func mailValue(pointer interface{}) interface{} {
	value := reflect.ValueOf(pointer)
	if value.IsNil() {
		return reflect.Zero(value.Type().Elem()).Interface()
	}
	return value.Elem().Interface()
}
